#pragma once

#include <platter/core/detail/random.h>
#include <platter/scsi_disk/detail/queue/task_queue.h>

namespace platter::scsi_disk::detail {

/// The firmware that runs commands, one function for each. It never touches the bus: it leaves
/// data and status in the task, for the drive's scsi::target. The drive's data says which commands
/// exist.
class executor : public timed_module {
public:
    static bool knows(std::uint8_t opcode) { return find_command(opcode) != nullptr; }

    executor(const sc_core::sc_module_name& name, unit& parts, task_queue& queue,
             const conditions& run);

    /// Grows for as long as it is not waiting for an initiator.
    std::uint64_t work_done() const;
    traced_text running;

private:
    /// Each includes those before it.
    enum class needs : std::uint8_t { nothing, no_attention, access, motor, format };
    struct command {
        std::uint8_t opcode;
        needs condition;
        void (executor::*perform)();
    };
    struct task_cancelled {};

    static const command* find_command(std::uint8_t opcode);
    void run_commands();
    std::uint8_t perform();

    // These throw task_cancelled.
    template <class Condition>
    void await(duration deadline, Condition condition) {
        unit_.events.await(coordinator::thread::executor, deadline,
                           [&] { return task_->state.is_cancelled() || condition(); });
        if (task_->state.is_cancelled()) {
            throw task_cancelled{};
        }
    }

    /// Waits for the blocks of earlier writes, unless the command can join them.
    void finish_earlier_writes();
    void require_ready();
    void work_until(duration time);
    /// Lets the bus go meanwhile, if it is long.
    void work_offline_until(duration time);
    /// Cut to the allocation length, and never padded: CDC 77738386 §13.2.5.
    void send(bytes data, std::size_t allocation);
    bytes receive(std::size_t count);

    std::uint32_t field(std::size_t first, std::size_t count) const {
        return task_->fields().field(first, count);
    }
    bool flag(std::size_t byte, unsigned bit) const { return task_->fields().flag(byte, bit); }
    /// Sends at most the CDB's allocation length.
    void send_allocated(bytes data) { send(std::move(data), *task_->fields().allocation_length()); }

    // unit_commands.cpp
    void test_unit_ready() {}
    void request_sense();
    void inquiry();
    void mode_select();
    void mode_sense();
    void reserve();
    void release();
    void start_stop_unit();
    void send_diagnostic();
    void receive_diagnostic_results();
    void read_buffer();
    void write_buffer();
    void download_microcode(const bytes& code, bool save);
    unsigned reserved_party() const;

    // media_commands.cpp
    void rezero_unit();
    void seek();
    void read();
    void write();
    void verify();
    void read_capacity();
    std::uint32_t block_address() const;
    extent named_blocks() const;
    void transfer_blocks(media_channel::job what);
    /// Returns true if the write may end, or be parked, before its blocks are on the medium.
    bool await_write();

    // long_commands.cpp
    void write_and_verify();
    void compare_blocks();
    void read_long();
    void write_long();
    /// Returns false for a length of 0.
    bool check_long_length() const;
    void pass_over_block(std::uint32_t lba, bool writes);

    // defect_commands.cpp
    void format_unit();
    void reassign_blocks();
    void read_defect_data();
    std::vector<defect> receive_defects(unsigned format);

    unit& unit_;
    task_queue& queue_;
    ranged_delay decode_;
    task_handle task_;
    /// The status, unless the command fails.
    std::uint8_t outcome_ = status::good;
    /// The command is a write that goes on from the blocks that the channel still has.
    bool joins_ = false;
    /// The last command was the same initiator's write of the blocks before this one's.
    bool follows_write_ = false;
    std::uint64_t commands_ = 0;
    duration busy_until_{};
};

}  // namespace platter::scsi_disk::detail
