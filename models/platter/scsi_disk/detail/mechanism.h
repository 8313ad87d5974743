#pragma once

#include <platter/core/detail/vcd_file.h>
#include <platter/hda/detail/actuator.h>
#include <platter/hda/detail/spindle.h>
#include <platter/scsi_disk/detail/zoned_layout.h>

namespace platter::scsi_disk::detail {

using namespace platter::detail;

/// The spindle and actuator that every drive has, with a motor that can be stopped. It only
/// works out times, and so costs no events.
class mechanism {
public:
    mechanism(const drive_data& data, const drive_options& options);

    /// `never` while the motor is off.
    duration ready_at() const { return ready_at_; }
    void start_motor();
    void stop_motor() { ready_at_ = never; }

    /// Sends the heads to a track, after any seek under way. Returns when they can be used.
    duration seek(unsigned cylinder, unsigned head);
    /// When they are next at this angle, and no sooner than `earliest`.
    duration next_pass(duration angle, duration earliest) const;

    /// Of the last seek.
    traced_number traced_cylinder;
    traced_number traced_head;

private:
    const drive_data& data_;
    kernel_clock clock_;
    spindle spindle_;
    actuator actuator_;
    duration ready_at_{};
    duration head_ready_{};
};

}  // namespace platter::scsi_disk::detail
