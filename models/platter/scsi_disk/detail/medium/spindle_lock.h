#pragma once

#include <platter/scsi_disk/detail/medium/mechanism.h>

namespace platter::scsi_disk::detail {

/// A drive's end of the spindle cable, Conner 501-072 chapter 4, -SPSYNC. Without RPL it costs no
/// events.
class spindle_lock : public timed_module {
public:
    /// `cable` may be null.
    spindle_lock(const sc_core::sc_module_name& name, mechanism& heads, const mode_pages& modes,
                 spindle_cable* cable);

    /// Call it when the modes or the motor may have changed.
    void review();

    traced_number traced_line;

private:
    bool is_enabled() const;
    void pass_index();
    void end_pulse() { cable_->sync_n.write(true); }
    void listen();

    mechanism& heads_;
    const mode_pages& modes_;
    spindle_cable* cable_;
    sc_core::sc_event index_;
    sc_core::sc_event pulse_over_;
    duration own_pulse_ = never;
    /// It takes over if no other drive has been heard by then.
    duration follows_until_{};
};

}  // namespace platter::scsi_disk::detail
