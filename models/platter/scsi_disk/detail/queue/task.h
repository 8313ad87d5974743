#pragma once

#include <platter/scsi/phase.h>
#include <platter/scsi_disk/detail/initiator_table.h>

#include <memory>

namespace platter::scsi_disk::detail {

/// The blocks that a CDB names.
struct extent {
    std::uint32_t lba = 0;
    std::uint32_t count = 0;

    std::uint64_t end() const { return std::uint64_t{lba} + count; }
    bool overlaps(const extent& other) const { return lba < other.end() && other.lba < end(); }
};

/// One command, from its CDB to its COMMAND COMPLETE.
struct task {
    enum class access : std::uint8_t { none, read, write, other };

    bool is_linked() const { return (cdb.back() & 1) != 0; }
    bool is_tagged() const { return tag_kind != 0; }
    bool is_running() const { return started && !status && !parked; }

    unsigned initiator = unnamed_initiator;
    unsigned lun = 0;
    bytes cdb;
    bool may_disconnect = false;
    /// The two bytes of its queue tag message, or zero.
    std::uint8_t tag_kind = 0;
    std::uint8_t tag = 0;
    /// It follows a linked command.
    bool continues_link = false;
    /// A REQUEST SENSE that goes before the commands that are held for it.
    bool fetches_sense = false;
    /// It was waiting when the elevator came to its first block.
    bool at_sweep = false;

    /// What the interface processor has made of it, and when it will have.
    access use = access::none;
    extent blocks;
    duration parsed_at{};
    /// For a drive with measured overheads: when it was selected, and when a write that follows one
    /// of other blocks may ask for its data.
    duration selected_at{};
    duration data_due{};
    bool is_scattered = false;
    bool disconnects_first = false;

    bool started = false;
    /// A coalesced write: the executor has gone on, and it waits for its blocks to be written.
    bool parked = false;
    /// What its blocks have met meanwhile.
    std::optional<sense> trouble;
    /// A cached write, whose status follows its data at once.
    bool ends_early = false;
    /// The executor must leave it.
    bool cancelled = false;
    /// The executor has no need of the bus for a long while.
    bool lengthy = false;
    std::optional<std::uint8_t> status;
    std::optional<sense> why;

    /// Its data goes through the channel, or else from or to `parameters`.
    scsi::phase direction = scsi::phase::data_in;
    bool uses_channel = false;
    bytes parameters;
    /// The initiator's current and saved data pointers.
    std::size_t moved = 0;
    std::size_t saved = 0;
    /// A part of it is being moved, or may yet be asked for again.
    bool on_the_bus = false;
    /// Since the pointer was last saved.
    bool retried = false;
};

using task_handle = std::shared_ptr<task>;

}  // namespace platter::scsi_disk::detail
