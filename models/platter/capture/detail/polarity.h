#pragma once

#include <platter/capture/detail/lookalikes.h>

namespace platter::capture::detail {

/// Reads the start of a capture, and guesses from their idle levels which of these groups are low
/// when asserted. If none is an ST506 cable's read data, that becomes the busiest other signal.
std::vector<bool> guess_active_low(capture_reader& reader, const bus_layout& bus,
                                   std::vector<lookalike>& lines);

}  // namespace platter::capture::detail
