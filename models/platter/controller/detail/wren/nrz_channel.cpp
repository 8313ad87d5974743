#include <platter/controller/detail/wren/pin_channel.h>
#include <platter/controller/detail/wren/tlm_channel.h>

namespace platter::controller::detail {

std::unique_ptr<nrz_channel> nrz_channel::create(wren::controller_connector& plug,
                                                 sc_core::sc_event& status_changed) {
    if (plug.link() == level::pins) {
        return std::make_unique<pin_channel>("channel", plug.pins(), status_changed);
    }
    return std::make_unique<tlm_channel>("channel", plug.socket(), status_changed);
}

void nrz_channel::note_controls(line_set lines) {
    if ((lines & (wren_line::step | wren_line::rtz)) != 0) {
        arrived_ &= ~(lines & wren_line::select);
    }
}

void nrz_channel::note_unit_ready(unsigned unit, bool ready) {
    const line_set own = 1U << unit;
    arrived_ |= ready ? own & ~ready_ : 0;
    ready_ = ready ? ready_ | own : ready_ & ~own;
    ever_ready_ |= ready_;
}

line_set nrz_channel::unit_flags() {
    // §13.2.3: the byte clock runs through a seek, so a drive without it has lost its power.
    constexpr duration longest_silence = 100us;
    line_set up = ready_;
    for (unsigned unit = 0; unit < wren::max_drives; ++unit) {
        const line_set own = 1U << unit;
        if ((ever_ready_ & ~ready_ & own) != 0 && now() - last_byte_clock(unit) < longest_silence) {
            up |= own;
        }
    }
    return up << units_up_shift | arrived_ << units_arrived_shift;
}

}  // namespace platter::controller::detail
