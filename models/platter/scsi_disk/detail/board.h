#pragma once

#include <platter/scsi_disk/detail/bus_processor.h>
#include <platter/scsi_disk/detail/commands/executor.h>

namespace platter::scsi_disk::detail {

/// What a `drive` holds. Three parts work at once: the bus processor talks to the initiators,
/// the executor runs one command at a time, and the channel moves sectors.
struct board {
    board(drive_model kind, drive_options settings, scsi::connector& plug, fault_injector& faults)
        : model(std::move(kind)),
          options(std::move(settings)),
          parts(model.internals(), options, faults),
          commands("executor", parts, options.run),
          bus("bus_processor", parts, plug, options) {}

    drive_model model;
    drive_options options;
    unit parts;
    executor commands;
    bus_processor bus;
    /// Those that are active.
    int power_cuts = 0;
};

}  // namespace platter::scsi_disk::detail
