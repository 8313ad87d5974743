#pragma once

#include <platter/base/detail/files.h>

namespace platter::detail {

/// Like write_file_in_parts, but compresses what is written.
void write_gzipped_in_parts(const path& file, const std::function<void(const byte_sink&)>& produce);

}  // namespace platter::detail
