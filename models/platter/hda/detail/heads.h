#pragma once

#include <platter/hda/detail/spindle.h>
#include <platter/media/detail/surfaces.h>

namespace platter::detail {

/// Turns the angles of the track under the selected head into times, and back.
class heads {
public:
    heads(surfaces& disks, const spindle& motor) : disks_(disks), spindle_(motor) {}

    const media::track_address& address() const { return address_; }
    /// Not while writing.
    void select(const media::track_address& address) { address_ = address; }

    const spindle& motor() const { return spindle_; }
    const track& current_track() { return disks_.read(address_); }

    /// Appends the read pulses in [from, to). An erased arc gives noise, as a read amplifier with
    /// automatic gain does.
    void read(duration from, duration to, std::vector<duration>& pulses);

    bool writing() const { return write_start_ != never; }
    /// Erases from now on.
    void begin_write(duration now) { write_start_ = now; }
    void write_pulse(duration now);
    /// All the pulses of this write and the next ones, until it is replaced.
    void write_waveform(std::optional<mfm::waveform> pulses) { waveform_ = std::move(pulses); }
    void end_write(duration now);

private:
    void read_arc(arc from, arc to);
    span record(duration index, duration from, duration to,
                const std::optional<mfm::waveform>& waveform) const;

    surfaces& disks_;
    const spindle& spindle_;
    media::track_address address_;
    duration write_start_ = never;
    std::vector<duration> written_pulses_;
    std::optional<mfm::waveform> waveform_;
    std::vector<arc> recorded_;
    std::vector<arc> signal_;
};

}  // namespace platter::detail
