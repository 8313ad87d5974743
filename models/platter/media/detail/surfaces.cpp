#include <platter/media/detail/surfaces.h>

#include <algorithm>

namespace platter::detail {

surfaces::surfaces(const media::geometry& size, std::unique_ptr<track_source> image)
    : circumference_(circumference_at(checked(size).rpm)), image_(std::move(image)) {
    size_ = size;
    if (image_) {
        header_ = image_->header();
        warnings_ = image_->warnings();
        if (image_->track_count() != track_count()) {
            // Its options would give a decoder the image's geometry for the drive's.
            header_.command_line.clear();
        }
    }
    const auto revolution_words = static_cast<std::uint32_t>(
        std::ceil(static_cast<double>(circumference_) / header_.pitch() / 32));
    header_.track_bytes = std::max(header_.track_bytes, 4 * revolution_words);
}

const track& surfaces::read(const media::track_address& address) {
    if (cached_address_ == address) {
        return cached_;
    }
    if (const auto found = written_.find(index_of(address));
        found != written_.end() && !is_flawed(address)) {
        return found->second;
    }
    cached_ = lay(address, circumference_);
    cached_address_ = address;
    return cached_;
}

void surfaces::write(const media::track_address& address, span written) {
    auto found = written_.find(index_of(address));
    if (found == written_.end()) {
        found = written_.emplace(index_of(address), recorded(address)).first;
    }
    found->second.write(std::move(written));
    cached_address_.reset();
}

track surfaces::recorded(const media::track_address& address) const {
    if (const auto found = written_.find(index_of(address)); found != written_.end()) {
        return found->second;
    }
    return image_ && image_->holds(address) ? image_->lay(address, circumference_) : track{};
}

std::size_t surfaces::add_flaw(const flaw& spot) {
    cached_address_.reset();
    return flaws_.add(index_of(spot.address), spot);
}

void surfaces::remove_flaw(std::size_t number) {
    cached_address_.reset();
    flaws_.remove(number);
}

bool surfaces::is_flawed(const media::track_address& address) const {
    return !flaws_.at(index_of(address)).empty();
}

track surfaces::lay(const media::track_address& address, arc /*circumference*/) const {
    track seen = recorded(address);
    for (const auto& [number, spot] : flaws_.at(index_of(address))) {
        seen = spoil(seen, spot);
    }
    return seen;
}

cells surfaces::cells_of(const media::track_address& address) const {
    if (written_.count(index_of(address)) == 0 && !is_flawed(address)) {
        return image_ && image_->holds(address) ? image_->cells_of(address) : cells{};
    }
    // A little more than a revolution, for a sector that was written across index.
    return lay(address, circumference_)
        .read_cells(header_.start % circumference_, circumference_ + circumference_ / 12,
                    circumference_, header_.pitch());
}

}  // namespace platter::detail
