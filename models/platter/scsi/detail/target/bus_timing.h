#pragma once

#include <platter/core/conditions.h>

namespace platter::scsi::detail {

/// The most that a device's channel moves at once.
inline constexpr unsigned largest_block = 2048;

/// The firmware's work before each step of a connection, and the pace of its handshakes.
struct bus_timing {
    time_range selection_response;
    time_range select_to_command;
    time_range select_to_message;
    time_range message_to_command;
    time_range seventh_command_byte;
    time_range decode;
    time_range to_data;
    time_range to_message;
    time_range to_status;
    time_range status_to_message;
    time_range to_bus_free;
    time_range reselect_to_identify;
    time_range req_release;
    time_range command_byte;
    time_range parameter_byte;
    time_range media_byte;
    duration byte_period{};
};

}  // namespace platter::scsi::detail
