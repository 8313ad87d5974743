#pragma once

#include <platter/verify/detail/meter.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/profile.h>

#include <string>

namespace platter::wren::detail {

/// The time of an edge that has not been seen.
inline constexpr duration unseen = -longest_run;

/// One cable at an instant, and just before it.
struct line_history {
    line_set lines = 0;
    line_set before = 0;

    bool is(line_set mask) const { return (lines & mask) != 0; }
    bool was(line_set mask) const { return (before & mask) != 0; }
    bool changed(line_set mask) const { return ((lines ^ before) & mask) != 0; }
    bool rose(line_set mask) const { return (lines & ~before & mask) != 0; }
    bool fell(line_set mask) const { return (before & ~lines & mask) != 0; }
    /// Both have come to be true, one of them just now.
    bool met(line_set one, line_set other) const {
        return is(one) && is(other) && !(was(one) && was(other));
    }
};

/// What a data cable has shown of its drive.
struct unit_view : line_history {
    std::string name;
    bool has_been_ready = false;
    /// READ ENABLE and WRITE ENABLE, as this drive is given them.
    bool reading = false;
    bool writing = false;
    duration read_ended = unseen;
    /// The last sector pulse that the declared format gives, and which one it was.
    duration sector_at = unseen;
    unsigned slot = 0;
    /// Of the servo clock, averaged over the last few byte clocks.
    double period_ns = nominal_period_ns;
    /// The last byte clock, and the last that ended a loss of power.
    duration byte_clock_at = unseen;
    duration restarted_at = unseen;

    /// Not ready, and its byte clock has stopped: it has no power.
    bool is_cut_off(duration now) const {
        return !is(data_line::unit_ready) && byte_clock_at != unseen &&
               now - byte_clock_at > periods(9);
    }

    /// A time that the manual gives in clock periods, as it would be at the nominal speed.
    duration at_nominal_speed(duration time) const;
};

/// The cables as each part of the checker sees them.
struct cable_view : line_history {
    profile declared;
    std::string controller;
    /// Allowed to each answer of a drive, since the manual times them at the drive's connector.
    duration round_trip{};
    std::array<unit_view, 3> units;

    duration now{};
    /// When the select lines last changed.
    duration selected_at = unseen;

    static unsigned unit_in(line_set state) { return std::min(__builtin_ctz(state | 4), 2); }
    bool selected() const { return is(line::select); }
    unsigned unit() const { return unit_in(lines); }
    const unit_view& drive() const { return units[unit()]; }

    /// Just after selection, the status lines may be the last drive's, or only the gates opening.
    bool status_is_fresh() const { return now - selected_at <= 1us + round_trip; }
    /// The drive need not have heard a command that comes so soon (§13.1.1).
    bool just_selected() const { return now - selected_at < 1us; }
    /// From UNIT READY, or if that cable shows nothing, from the command cable while it can.
    std::optional<bool> ready(unsigned number) const;

    /// Holds the controller to a least time since an edge, if that edge has been seen.
    void judge_since(meter& rule, duration edge, const char* what) const {
        if (edge != unseen) {
            rule.measure(now, now - edge, controller, what);
        }
    }
    /// The same since `mask` dropped. No time has passed if it has not dropped before now.
    void judge_since_end(meter& rule, line_set mask, duration dropped, const char* what) const {
        judge_since(rule, was(mask) ? now : dropped, what);
    }
};

}  // namespace platter::wren::detail
