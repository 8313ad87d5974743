#include <platter/base/detail/gzip_writer.h>
#include <platter/base/detail/text.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/raw_file.h>

#include <fmt/core.h>

namespace platter::detail {

image_content open_raw_file(const path& file, std::uint64_t capacity) {
    if (kind_of_image(file) != image_kind::raw) {
        fail_file(file,
                  "this drive takes a raw image, not a track image; convert it with "
                  "platter image convert");
    }
    image_content content(file, capacity);
    if (content.size() > capacity) {
        fail_file(file, fmt::format("offset {0}: the image goes on to {1} bytes, but the drive "
                                    "holds only {0}",
                                    capacity, content.size()));
    }
    return content;
}

bytes read_raw_image(const path& file, std::size_t capacity, unsigned sector_bytes) {
    bytes data = open_raw_file(file, capacity).read_all();
    data.resize((data.size() + sector_bytes - 1) / sector_bytes * sector_bytes);
    return data;
}

void require_raw_name(const path& file) {
    if (kind_to_save(file) != image_kind::raw) {
        fail_file(file, "this drive is saved as a raw image, so name it like .img, and not .emu");
    }
}

void write_image(const path& file, const std::function<void(const byte_sink&)>& produce) {
    const bool gzipped = lower_case(file.extension().string()) == ".gz";
    (gzipped ? write_gzipped_in_parts : write_file_in_parts)(file, produce);
}

}  // namespace platter::detail
