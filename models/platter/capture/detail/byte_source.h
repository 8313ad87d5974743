#pragma once

#include <platter/base/detail/byte_source.h>

namespace platter::capture::detail {

using namespace platter::detail;

/// Opens a VCD, plain or gzipped, or converts an FST or a sigrok session as it is read. The kind
/// is told from the content. Throws input_error.
std::unique_ptr<byte_source> open_capture(const path& file);

}  // namespace platter::capture::detail
