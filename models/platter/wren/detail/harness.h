#pragma once

#include <platter/hda/detail/drive_wiring.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/drive.h>

namespace platter::wren::detail {

/// What `cables` holds.
struct harness : drive_wiring {
    using drive_wiring::drive_wiring;

    std::optional<controller_tap> controller;
    std::array<std::optional<drive_tap>, max_drives> taps;
    /// Those of our own, which report reads across a splice.
    std::vector<drive*> drives;
    /// From the controller to a drive and back, on the slowest lines.
    duration round_trip{};
};

}  // namespace platter::wren::detail
