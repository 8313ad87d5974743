#pragma once

#include <platter/base/time.h>

#include <systemc>

#include <cstdint>
#include <functional>
#include <list>
#include <optional>

namespace platter {

/// Something wrong with a device or a cable. Each of them makes its own; any function will do.
/// It is called with true when the fault begins, and with false if it ends.
using fault = std::function<void(bool active)>;

struct block_address {
    unsigned lun = 0;
    std::uint32_t lba = 0;

    bool operator==(const block_address& other) const {
        return lun == other.lun && lba == other.lba;
    }
};

/// So many tries by a device to read a block, retries included.
struct read_limit {
    block_address block;
    unsigned count = 1;
    /// A write counts too, as it should for a fault in the ID that a write must read.
    bool counts_writes = false;
};

/// When a fault begins and ends. The default is at once and for good.
struct fault_schedule {
    /// Waits for the nth command from now to arrive, counting from 1.
    std::optional<unsigned> at_command;
    /// Then waits for the device to turn to this block.
    std::optional<block_address> at_block;
    /// Then waits this long.
    duration after{};

    /// Ends it after this time.
    std::optional<duration> lasts;
    /// Ends it after these reads.
    std::optional<read_limit> reads;
};

/// Begins and ends faults. A device that runs commands has one, and tells it what it is doing; one
/// that stands alone serves for faults that depend on time only.
class fault_injector : public sc_core::sc_module {
public:
    explicit fault_injector(const sc_core::sc_module_name& name);

    /// Call it during elaboration or from any process.
    void inject(fault what, const fault_schedule& when = {});

    /// When a fault will next begin or end through time alone, or `never`.
    duration next_change() const;

    void note_command();
    void note_block(const block_address& block);
    void note_attempt(const block_address& block, bool is_write);

private:
    struct entry {
        fault what;
        fault_schedule when;
        bool active = false;
        duration due = never;
    };

    void advance();

    std::list<entry> entries_;
    sc_core::sc_event timer_;
};

}  // namespace platter
