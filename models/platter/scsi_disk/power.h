#pragma once

#include <platter/base/time.h>

#include <string_view>

namespace platter::scsi_disk {

/// What a drive has spent in one mode of its manual's table of power.
struct power_use {
    /// "read_write", "seek", "idle", "standby", "spin_up" or "off".
    std::string_view mode;
    duration time{};
    double joules = 0;
};

}  // namespace platter::scsi_disk
