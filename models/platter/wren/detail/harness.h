#pragma once

#include <platter/hda/detail/drive_wiring.h>
#include <platter/wren/detail/drive_findings.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/drive.h>

namespace platter::wren::detail {

/// What `cables` holds.
struct harness : drive_wiring {
    using drive_wiring::drive_wiring;

    std::optional<controller_tap> controller;
    std::array<std::optional<drive_tap>, max_drives> taps;
    /// A checker puts its log here, for what our own drives find.
    drive_findings::destination log{std::nullopt, controller_name};
    /// From the controller to a drive and back, on the slowest lines.
    duration round_trip{};
};

}  // namespace platter::wren::detail
