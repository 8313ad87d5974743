#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/byte_source.h>
#include <platter/base/detail/system_message.h>
#include <platter/base/detail/temporary_file.h>
#include <platter/media/detail/containers.h>
#include <platter/media/detail/image_content.h>

#include <fmt/core.h>

#include <fcntl.h>
#include <unistd.h>

namespace platter::detail {
namespace {

std::uint64_t length_of(const descriptor& data) {
    return std::max<off_t>(::lseek(data.fd(), 0, SEEK_END), 0);
}

bytes probe(const descriptor& data, std::uint64_t offset) {
    bytes part(container_probe_bytes);
    data.read_at(offset, part.data(), part.size());
    return part;
}

std::optional<container> container_in(const descriptor& data, const path& file) {
    const std::uint64_t size = length_of(data);
    return identify_container(file, probe(data, 0),
                              probe(data, size - std::min(size, container_probe_bytes)));
}

void require_room(bool succeeded) {
    if (!succeeded) {
        throw input_error("cannot unpack it into a temporary file: " + system_message());
    }
}

void require_fit(std::uint64_t size, std::uint64_t capacity) {
    if (size > capacity) {
        throw input_error(
            fmt::format("it unpacks to more than the {} bytes that there is room for", capacity));
    }
}

void unpack_gzip(byte_source& packed, const descriptor& out, std::uint64_t capacity) {
    bytes part;
    std::uint64_t size = 0;
    do {
        part.resize(1 << 20);
        part.resize(packed.read(reinterpret_cast<char*>(part.data()), part.size()));
        require_fit(size += part.size(), capacity);
        require_room(out.write_sparse(part));
    } while (!part.empty());
    require_room(out.end_here());
}

/// The size of the disk, from a header as MAME's chd.h gives it.
std::uint64_t size_in_chd(const bytes& header) {
    constexpr std::uint32_t cd_frame_bytes = 2448;
    const std::uint32_t version = big_endian(&header[12], 4);
    if (version < 3 || version > 5) {
        throw input_error(
            fmt::format("a CHD of version {} cannot be read; only 3 to 5 can", version));
    }
    const std::size_t hunk_size_at = std::array{76, 44, 56}[version - 3];
    if (big_endian(&header[hunk_size_at], 4) % cd_frame_bytes == 0) {
        throw input_error("this CHD holds a CD, and not a hard disk");
    }
    return load_big_endian<std::uint64_t>(&header[version == 5 ? 32 : 28]);
}

template <class Action>
auto blame_file(const path& file, Action action) {
    try {
        return action();
    } catch (const input_error& error) {
        fail_file(file, error.what());
    }
}

void unpack_chd(const path& file, const descriptor& packed, const descriptor& out,
                std::uint64_t capacity) {
    const std::uint64_t size = blame_file(file, [&] { return size_in_chd(probe(packed, 0)); });
    blame_file(file, [&] { require_fit(size, capacity); });
    const auto chdman =
        open_converter(file,
                       {"chdman", "extractraw", "-i", std::filesystem::absolute(file), "-f", "-o",
                        fmt::format("/dev/fd/{}", out.fd())},
                       "mame-tools");
    blame_file(file, [&] {
        for (std::array<char, 256> chatter{}; chdman->read(chatter.data(), chatter.size()) > 0;) {
        }
        if (length_of(out) != size) {
            throw input_error(fmt::format("chdman gave {} of its {} bytes", length_of(out), size));
        }
    });
}

}  // namespace

image_content::image_content(const path& file, std::uint64_t capacity) : file_(file) {
    size_ = readable_size(file);
    data_ = descriptor(file, O_RDONLY);
    if (!data_.is_open()) {
        fail_file(file, "cannot read: " + system_message());
    }
    const std::optional<container> outer = container_in(data_, file);
    if (!outer || (size_ == capacity && !has_container_extension(file))) {
        return;
    }
    refuse_unreadable_container(file);
    descriptor unpacked = nameless_file();
    blame_file(file, [&] { require_room(unpacked.is_open()); });
    if (outer->what == container::kind::chd) {
        unpack_chd(file, data_, unpacked, capacity);
    } else {
        const auto packed = open_plain_or_gzipped(file);
        blame_file(file, [&] { unpack_gzip(*packed, unpacked, capacity); });
    }
    data_ = std::move(unpacked);
    size_ = length_of(data_);
    if (const auto inner = container_in(data_, file); inner && size_ != capacity) {
        fail_file(file, fmt::format("this is {} inside {}; unpack it first with: {}", inner->name,
                                    outer->name, outer->command));
    }
}

bytes image_content::read_all() const {
    bytes all(size_);
    if (data_.read_at(0, all.data(), all.size()) != all.size()) {
        fail_file(file_, "cannot read all of it");
    }
    return all;
}

std::optional<container> container_of(const path& file) {
    return container_in(descriptor(file, O_RDONLY), file);
}

void refuse_unreadable_container(const path& file) {
    const auto found = container_of(file);
    if (found && found->what == container::kind::other) {
        fail_file(file, found->command.empty()
                            ? fmt::format("this is {}, and no disk image", found->name)
                            : fmt::format("this is {}, not a disk's sectors; get them out with: {}",
                                          found->name, found->command));
    }
}

std::string start_of_image(const path& file, std::size_t count) {
    readable_size(file);
    std::string start(count, '\0');
    const auto source = open_plain_or_gzipped(file);
    try {
        source->read(start.data(), count);
    } catch (const input_error&) {
        // Whoever reads the whole file says what is wrong with it.
    }
    return start;
}

}  // namespace platter::detail
