#pragma once

#include <platter/scsi/detail/target/protocol_engine.h>
#include <platter/scsi/target.h>
#include <platter/scsi_disk/detail/commands/executor.h>
#include <platter/scsi_disk/detail/disk_device.h>

namespace platter::scsi_disk::detail {

/// What a `drive` holds. Three parts work at once: the target talks to the initiators, the
/// executor runs one command at a time, and the channel moves sectors.
struct board {
    board(drive_model kind, drive_options settings, scsi::connector& plug, fault_injector& faults)
        : model(std::move(kind)),
          options(std::move(settings)),
          parts(model.internals(), options, faults),
          queue(parts, options.run),
          commands("executor", parts, queue, options.run),
          device(parts, queue),
          bus("bus_processor", device, plug, disk_device::manners_of(parts.data, options)) {}

    void set_powered(bool powered) {
        parts.lose_memory();
        queue.forget_tags();
        queue.reset();
        parts.set_powered(powered);
        bus.internals().link().port().set_powered(powered);
    }

    drive_model model;
    drive_options options;
    unit parts;
    task_queue queue;
    executor commands;
    disk_device device;
    scsi::target bus;
    /// Those that are active.
    int power_cuts = 0;
};

}  // namespace platter::scsi_disk::detail
