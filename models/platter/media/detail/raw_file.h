#pragma once

#include <platter/media/detail/image_content.h>

namespace platter::detail {

/// For a drive that has no tracks of MFM. Throws input_error for a track image, or one that is
/// larger than the drive.
image_content open_raw_file(const path& file, std::uint64_t capacity);

/// A raw image, padded to whole sectors. Throws input_error as open_raw_file does.
bytes read_raw_image(const path& file, std::size_t capacity, unsigned sector_bytes);

/// Throws input_error if a raw image that is saved under this name would not load as one.
void require_raw_name(const path& file);

/// Saves any image whole or not at all, gzipped if its name ends in ".gz". Throws input_error.
void write_image(const path& file, const std::function<void(const byte_sink&)>& produce);

}  // namespace platter::detail
