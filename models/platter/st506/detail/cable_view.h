#pragma once

#include <platter/st506/detail/lines.h>
#include <platter/st506/profile.h>
#include <platter/verify/detail/meter.h>

#include <string>

namespace platter::st506::detail {

/// No manual times a drive's gates. This allows for them, and for a long cable.
inline constexpr duration response_time = 1us;

/// The command cable at one instant and just before it, as each part of the checker sees it.
struct cable_view {
    profile declared;
    std::string controller;
    std::array<std::string, 4> drives;

    duration now{};
    line_set lines = 0;
    line_set before = 0;
    /// How long the lines had been as `before`.
    duration steady_for{};
    /// When the select lines last changed.
    duration selected_at{};

    bool is(line_set mask) const { return (lines & mask) == mask; }
    bool was(line_set mask) const { return (before & mask) == mask; }
    bool changed(line_set mask) const { return ((lines ^ before) & mask) != 0; }
    bool rose(line_set mask) const { return (lines & ~before & mask) != 0; }
    bool fell(line_set mask) const { return (before & ~lines & mask) != 0; }

    static unsigned unit_in(line_set state) { return __builtin_ctz(state | 8) & 3; }
    bool selected() const { return (lines & line::select) != 0; }
    unsigned unit() const { return unit_in(lines); }
    const std::string& drive() const { return drives[unit()]; }
    const profile::drive_traits& traits() const { return declared.drives[unit()]; }

    /// Just after selection, an edge on a status line may be only the drive's gates opening.
    bool status_is_fresh() const { return now - selected_at <= response_time; }
};

}  // namespace platter::st506::detail
