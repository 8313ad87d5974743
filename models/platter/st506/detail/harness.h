#pragma once

#include <platter/hda/detail/drive_wiring.h>
#include <platter/st506/detail/lines.h>
#include <platter/st506/pins.h>

namespace platter::st506::detail {

/// What `cables` holds.
struct harness : drive_wiring {
    using drive_wiring::drive_wiring;

    std::optional<controller_tap> controller;
    std::array<std::optional<drive_tap>, max_drives> drives;
};

}  // namespace platter::st506::detail
