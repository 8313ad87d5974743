#pragma once

#include <platter/core/detail/vcd_file.h>
#include <platter/hda/detail/actuator.h>
#include <platter/hda/detail/spindle.h>
#include <platter/scsi_disk/detail/commands/mode_pages.h>

namespace platter::scsi_disk::detail {

using namespace platter::detail;

/// The spindle and actuator that every drive has, with a motor that can be stopped. It only
/// works out times, and so costs no events.
class mechanism {
public:
    mechanism(const drive_data& data, const drive_options& options, const mode_pages& modes);

    /// `never` while the motor is off.
    duration ready_at() const { return ready_at_; }
    /// Since power-on.
    bool has_been_ready() const { return was_ready_ || ready_at_ <= clock_.now(); }
    void start_motor();
    void stop_motor();
    /// With power, the motor does what the jumpers and page 00h say.
    void set_powered(bool powered);

    /// Sends the heads to a track, after any seek under way. Returns when they can be used.
    duration seek(unsigned cylinder, unsigned head, bool to_write = false);
    /// They cannot be used for at least this long.
    void hold_off(duration length) { head_ready_ = std::max(head_ready_, clock_.now() + length); }
    /// When they are next at this angle, and no sooner than `earliest`.
    duration next_pass(duration angle, duration earliest) const;
    duration revolution() const { return revolution_; }
    /// Slows the spindle for a revolution, so that its index comes nearer to this moment.
    void slip_toward_index();
    /// They will read or write in this time, unless it is called again before.
    void note_transfer(duration from, duration until);

    std::vector<power_use> power() const;
    void report_to(motion_watch& watch);

    /// Of the last seek.
    traced_number traced_cylinder;
    traced_number traced_head;

private:
    enum power_mode : std::uint8_t { read_write, seeking, idle, standby, spin_up, off };
    using mode_times = std::array<duration, power_modes.size()>;

    void set_ready_at(duration time);
    mode_times times_until_now() const;
    /// Call it before anything changes that times_until_now() reads.
    void account();
    void report_rotation() const;

    const drive_data& data_;
    const drive_options& options_;
    const mode_pages& modes_;
    kernel_clock clock_;
    spindle spindle_;
    actuator actuator_;
    duration revolution_;
    /// From the nominal index to this spindle's.
    duration phase_{};
    /// The nominal indexes before and after the last time that was asked about.
    mutable duration last_index_{};
    mutable duration next_index_{};
    motion_watch* watch_ = nullptr;
    bool powered_ = true;
    bool was_ready_ = false;
    duration ready_at_{};
    duration head_ready_{};
    duration seek_ends_{};
    duration transfer_begins_{};
    duration transfer_ends_{};
    duration accounted_{};
    mode_times times_{};
};

}  // namespace platter::scsi_disk::detail
