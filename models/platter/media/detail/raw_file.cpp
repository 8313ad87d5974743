#include <platter/media/detail/raw_file.h>

#include <fmt/core.h>

namespace platter::detail {

bytes read_raw_image(const path& file, std::size_t capacity, unsigned sector_bytes) {
    if (const std::uintmax_t length = readable_size(file); length > capacity) {
        fail_file(file, fmt::format("offset {0}: the image goes on to {1} bytes, but the drive "
                                    "holds {0} in sectors of {2}",
                                    capacity, length, sector_bytes));
    }
    bytes data = read_file(file, capacity);
    data.resize((data.size() + sector_bytes - 1) / sector_bytes * sector_bytes);
    return data;
}

}  // namespace platter::detail
