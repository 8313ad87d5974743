#include <platter/media/detail/raw_file.h>
#include <platter/scsi_disk/detail/medium/sparse_store.h>

#include <algorithm>

namespace platter::scsi_disk::detail {

using namespace platter::detail;

void sparse_store::open(const path& image, std::uint64_t capacity) {
    image_ = std::make_shared<image_content>(open_raw_file(image, capacity));
    image_bytes_ = image_->size();
    image_name_ = image;
}

void sparse_store::erase() {
    image_bytes_ = 0;
    written_.clear();
}

bool sparse_store::read_image(std::uint64_t address, std::uint8_t* data, std::size_t count) const {
    const std::size_t present =
        std::min<std::uint64_t>(count, image_bytes_ - std::min(address, image_bytes_));
    std::fill(data + present, data + count, 0);
    if (present == 0) {
        return true;
    }
    if (address < window_start_ || address + present > window_start_ + window_bytes_) {
        constexpr std::size_t narrowest = 10 << 10;
        constexpr std::size_t widest = 128 << 10;
        const bool follows = address >= window_start_ && address <= window_start_ + window_bytes_;
        const std::size_t wanted =
            std::max(present, std::clamp(follows ? 2 * window_bytes_ : 0, narrowest, widest));
        window_.resize(std::max(window_.size(), wanted));
        window_start_ = address;
        window_bytes_ = image_->data().read_at(address, window_.data(), wanted);
        if (window_bytes_ < present) {
            return false;
        }
    }
    std::copy_n(&window_[address - window_start_], present, data);
    return true;
}

bool sparse_store::read(std::uint64_t address, std::uint8_t* data, std::size_t count) const {
    const bool sound = read_image(address, data, count);
    for (std::size_t done = 0; done < count && !written_.empty();) {
        const std::size_t offset = (address + done) % chunk_bytes;
        const std::size_t part = std::min(count - done, chunk_bytes - offset);
        if (const auto found = written_.find((address + done) / chunk_bytes);
            found != written_.end()) {
            std::copy_n(&found->second[offset], part, data + done);
        }
        done += part;
    }
    return sound;
}

bool sparse_store::write(std::uint64_t address, const std::uint8_t* data, std::size_t count) {
    bool sound = true;
    for (std::size_t done = 0; done < count;) {
        const std::size_t offset = (address + done) % chunk_bytes;
        const std::size_t part = std::min(count - done, chunk_bytes - offset);
        const auto [place, is_new] = written_.try_emplace((address + done) / chunk_bytes);
        if (is_new && part < chunk_bytes) {
            sound = read_image(address + done - offset, place->second.data(), chunk_bytes) && sound;
        }
        std::copy_n(data + done, part, &place->second[offset]);
        done += part;
    }
    return sound;
}

void sparse_store::save(const path& file, std::uint64_t capacity) const {
    write_image(file, [&](const byte_sink& sink) {
        bytes part;
        for (std::uint64_t address = 0; address < capacity; address += part.size()) {
            part.resize(std::min<std::uint64_t>(capacity - address, 1 << 20));
            if (!read(address, part.data(), part.size())) {
                fail_file(image_name_, "it can no longer be read, so the drive was not saved");
            }
            sink(part);
        }
    });
}

}  // namespace platter::scsi_disk::detail
