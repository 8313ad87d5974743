#pragma once

#include <platter/base/detail/byte_source.h>
#include <platter/capture/detail/capture_reader.h>

namespace platter::capture::detail {

/// The CSV of a Saleae, of DSView or of Vivado's ILA, in UTF-8. Throws input_error.
std::unique_ptr<capture_reader> read_csv(std::unique_ptr<byte_source> source, std::string name);

}  // namespace platter::capture::detail
