#pragma once

#include <platter/core/detail/vcd_file.h>
#include <platter/cosim/detail/design.h>

namespace platter::cosim::detail {

/// Makes each of a design's dumps part of our waveform, under the scope `rtl`.
void merge_trace(design& compiled, const std::shared_ptr<platter::detail::vcd_file>& file);

}  // namespace platter::cosim::detail
