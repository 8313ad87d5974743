#pragma once

#include <platter/base/detail/files.h>

namespace platter::detail {

/// A raw image, padded to whole sectors. Throws input_error if it is larger than the drive.
bytes read_raw_image(const path& file, std::size_t capacity, unsigned sector_bytes);

}  // namespace platter::detail
