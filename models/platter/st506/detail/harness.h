#pragma once

#include <platter/core/detail/cable_trace.h>
#include <platter/st506/detail/lines.h>
#include <platter/st506/pins.h>

#include <list>

namespace platter::st506::detail {

/// What `cables` holds: at pins the cables and their taps, and at tlm a socket for each device.
struct harness {
    level link = level::pins;
    std::string controller_name;
    std::array<std::string, max_drives> drive_names;

    std::unique_ptr<cable> command;
    std::array<std::unique_ptr<cable>, max_drives> data;
    std::optional<controller_tap> controller;
    std::array<std::optional<drive_tap>, max_drives> drives;
    std::list<cable_trace> traces;

    std::shared_ptr<message_socket> controller_socket;
    std::vector<std::shared_ptr<message_socket>> drive_sockets;
};

}  // namespace platter::st506::detail
