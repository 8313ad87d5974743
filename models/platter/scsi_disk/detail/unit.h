#pragma once

#include <platter/scsi_disk/detail/initiator_table.h>
#include <platter/scsi_disk/detail/media_channel.h>

#include <deque>

namespace platter::scsi_disk::detail {

/// One command, from its CDB to its COMMAND COMPLETE.
struct task {
    unsigned initiator = unnamed_initiator;
    unsigned lun = 0;
    bytes cdb;
    bool may_disconnect = false;

    bool started = false;
    /// The executor must leave it.
    bool cancelled = false;
    /// The executor has no need of the bus for a long while.
    bool lengthy = false;
    std::optional<std::uint8_t> status;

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

/// What the executor and the bus processor share, with the queue of CDC 77738386 §13.1.4.
class unit {
public:
    unit(const drive_data& model, const drive_options& options, fault_injector& injector);

    /// Returns false if the command must get BUSY.
    bool admit(const task_handle& arrival);
    const std::deque<task_handle>& queue() const { return queue_; }
    task_handle next_to_run() const;
    bool waits_its_turn(const task& which) const;

    /// Stops its work if need be, and gives it CHECK CONDITION.
    void end_with(task& which, const sense& why);
    void remove(const task_handle& which);
    /// Clears an initiator's commands, for one LUN or for all.
    void abort(unsigned initiator, std::optional<unsigned> lun);
    /// CDC 77738386 §12.2.2
    void reset();

    void announce() { changed.notify(sc_core::SC_ZERO_TIME); }

    const drive_data& data;
    fault_injector& faults;
    /// Any of the three threads has done something that another may wait for.
    sc_core::sc_event changed;
    mode_pages modes;
    medium disk;
    mechanism heads;
    media_channel channel;
    initiator_table hosts;

private:
    void cancel(task& which);

    std::deque<task_handle> queue_;
};

}  // namespace platter::scsi_disk::detail
