#include <platter/core/detail/cable_fault.h>
#include <platter/scsi/detail/link/wired_or_glitch.h>
#include <platter/scsi/detail/protocol/lines.h>

namespace platter::scsi::detail {

wired_or_glitch::wired_or_glitch(const sc_core::sc_module_name& /*name*/, cable& lines,
                                 duration width)
    : cable_(lines),
      bsy_false_(make_cable_fault(&lines, {"bsy_n", line_fault::kind::stuck_high})),
      width_(width) {
    lines.call_after_change(*this);
    SC_HAS_PROCESS(wired_or_glitch);
    SC_METHOD(switch_over);
    sensitive << due_;
    dont_initialize();
}

void wired_or_glitch::on_cable(duration /*now*/) {
    std::size_t drivers = 0;
    for (const auto& place : cable_.taps()) {
        drivers += (place->driven & line::bsy) != 0 ? 1 : 0;
    }
    if (std::exchange(drivers_, drivers) > drivers && drivers > 0 && !glitching_) {
        due_.notify(sc_core::SC_ZERO_TIME);
    }
}

void wired_or_glitch::switch_over() {
    glitching_ = !glitching_;
    bsy_false_(glitching_);
    if (glitching_) {
        due_.notify(clock_.span(width_));
    }
}

}  // namespace platter::scsi::detail
