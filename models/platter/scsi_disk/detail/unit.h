#pragma once

#include <platter/core/detail/random.h>
#include <platter/scsi_disk/detail/medium/media_channel.h>
#include <platter/scsi_disk/detail/medium/spindle_lock.h>
#include <platter/scsi_disk/detail/queue/task.h>

#include <deque>

namespace platter::scsi_disk::detail {

/// What the executor and the bus processor share, with the queue of CDC 77738386 §13.1.4.
class unit {
public:
    unit(const drive_data& model, const drive_options& options, fault_injector& injector);

    /// Queues the command, or gives it a status.
    void admit(const task_handle& arrival);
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
    void set_powered(bool powered);
    /// A fault of the medium is met at once, and not only once the cache has let go of the block.
    fault past_cache(fault flaw);

    // SCSI-2's queue; unit_queue.cpp.
    /// The executor takes it up.
    void begin(task& which);
    /// The write that is to run next, if it can be written in one go with this one.
    bool has_sequel(const task& which) const;
    /// Has a read go on through those that follow it in the queue.
    void coalesce_reads();

    /// The initiator has had CHECK CONDITION, and may yet be given its sense.
    bool keeps_sense(unsigned initiator) const;
    /// Its status would replace that sense.
    bool withholds_status(const task& which) const;
    /// Its status has been sent.
    void note_completion(const task& which);
    void clear_queue(unsigned initiator);
    /// The first tagged command waits in its status phase for the queuing code.
    bool must_load_queuing_code(const task& which) const;
    void note_queuing_code();
    bool has_had_tag() const { return had_tag_; }

    void announce() { events.announce(); }

    const drive_data& data;
    fault_injector& faults;
    /// More hardware, which runs each time that the channel has.
    std::function<void()> after_channel = [] {};
    coordinator events;
    mode_pages modes;
    medium disk;
    mechanism heads;
    spindle_lock lock;
    media_channel channel;
    initiator_table hosts;
    /// Whose cached write the channel has, until the next command that does not join it.
    std::optional<unsigned> cached_writer;
    /// INQUIRY's revision, as downloaded and as saved.
    bytes revision;
    bytes saved_revision;
    /// The last command, if it was a write that a cached one may follow.
    struct write_run {
        unsigned initiator;
        std::uint64_t end;
    };
    std::optional<write_run> last_write;
    /// A linked command has ended, and the next is yet to come.
    bool linking = false;
    sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> led_n{"led_n", true};
    sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> termpwr;
    traced_number led;
    traced_number traced_termpwr;
    traced_number traced_depth;

private:
    void cancel(task& which);
    void note_depth();
    std::optional<std::uint8_t> refusal_of(task& arrival);
    void parse(task& arrival);
    /// The time that a command takes before the drive acts on it.
    duration overhead_of(task& arrival);
    /// Gives parked writes their status, and a cached write's error to its initiator.
    void settle_writes();
    bool is_held(const task& which) const;
    /// No command may start until one that has its status has gone on.
    bool is_paused() const;
    std::vector<task_handle> eligible() const;
    task_handle choose() const;

    std::deque<task_handle> queue_;
    kernel_clock clock_;
    ranged_delay parse_time_;
    duration parser_free_{};
    bool supplies_termpwr_;
    /// The end of the last read or write to arrive, if that was a write.
    std::optional<std::uint64_t> arrived_write_end_;
    bool had_tag_ = false;
    bool queuing_ = false;
    /// The elevator's place and direction, and the end of its last command.
    std::uint32_t sweep_at_ = 0;
    bool inward_ = true;
    std::uint64_t last_end_ = 0;
};

}  // namespace platter::scsi_disk::detail
