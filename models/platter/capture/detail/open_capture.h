#pragma once

#include <platter/base/detail/byte_source.h>
#include <platter/capture/detail/capture_reader.h>

namespace platter::capture::detail {

/// Tells the kind of a file from its content, and reads its declarations. Throws input_error.
std::unique_ptr<capture_reader> open_capture(const path& file);

/// The same for a stream, which can hold a VCD or a CSV.
std::unique_ptr<capture_reader> open_text(std::unique_ptr<byte_source> source,
                                          const std::string& name);

}  // namespace platter::capture::detail
