#pragma once

#include <platter/scsi/profile.h>
#include <platter/scsi/sense.h>

#include <vector>

namespace platter::scsi_disk::detail {

/// The ways in which one maker's firmware differs from another's. A drive file's `interface`
/// chooses a whole set.
struct firmware_traits {
    /// CDC 77738386, and Conner 501-072.
    static firmware_traits of_wren_iv();
    static firmware_traits of_cfp2105();

    /// Every sense that it can report.
    std::vector<scsi::sense_data> senses() const;

    scsi::standard follows = scsi::standard::scsi1;

    /// It has a queue of its own for each initiator's commands, and holds them while it keeps a
    /// sense. Otherwise it takes one command from each, and is BUSY for a second.
    bool queues_commands = false;
    /// A second processor decodes a command while the first runs another.
    bool parses_ahead = false;
    /// The code for all but a few commands is on the disk, so they need the spindle.
    bool code_on_disk = false;
    /// It takes the whole of a CDB of group 2 or 5, though it has no such command.
    bool knows_long_cdbs = false;
    /// An allocation length of 0 gets four bytes of sense.
    bool always_sends_sense = false;

    /// Its buffer is a cache in segments, that outlives a command.
    bool has_cache = false;
    /// Its hardware corrects a short error with no extra revolution.
    bool corrects_on_the_fly = false;
    bool reallocates_writes = false;
    /// Its zones are described by sectors of 512 bytes, and not by raw bytes.
    bool has_fixed_sectors = false;
    /// Its spindle can lock to another drive's, and otherwise has a phase of its own.
    bool can_lock_spindle = false;
    /// An activity LED, and TERMPWR where it has jumpers.
    bool has_service_lines = false;
};

}  // namespace platter::scsi_disk::detail
