#pragma once

#include <platter/scsi/detail/target/bus_link.h>

namespace platter::scsi::detail {

/// The hardware that moves one block after another between the buffer and the bus. The firmware
/// sleeps until there is something else to do, which saves two thread switches a block.
class block_stream {
public:
    enum class stop : std::uint8_t {
        between_blocks,
        /// These two leave the last block on the bus, for the firmware to judge.
        attention,
        bad_parity
    };

    /// `should_leave` is asked whenever no block is ready.
    block_stream(target_device& device, bus_link& link,
                 std::function<bool(const io_process&)> should_leave);

    /// Begins with a block that is ready. Throws bus_was_reset.
    stop run(io_process& which, const target_pace& pace, bool heeds_attention);

private:
    void begin_block();
    void end_block();
    void go_on();

    target_device& device_;
    bus_link& link_;
    std::function<bool(const io_process&)> should_leave_;

    /// Null once it has stopped.
    io_process* process_ = nullptr;
    target_pace pace_;
    bool heeds_attention_ = false;
    std::uint8_t* block_ = nullptr;
    std::size_t block_bytes_ = 0;
    stop why_ = stop::between_blocks;
};

}  // namespace platter::scsi::detail
