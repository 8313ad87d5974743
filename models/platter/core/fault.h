#pragma once

#include <platter/base/time.h>

#include <systemc>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>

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
    /// Faults are numbered as they are injected, and those of one instant act in that order.
    using number = std::uint64_t;
    /// By LUN and block.
    using block_index = std::set<std::pair<std::uint64_t, number>>;

    struct entry {
        fault what;
        fault_schedule when;
        bool active = false;
        duration due = never;
    };

    void await_block(number which);
    void await_time(number which);
    void set_due(number which, duration due);
    void advance();
    void begin(number which, duration now);
    void end(number which);

    std::map<number, entry> entries_;
    number injected_ = 0;
    std::uint64_t commands_ = 0;
    /// What each fault waits for, so that an event costs nothing for those that it does not
    /// concern.
    std::multimap<std::uint64_t, number> by_command_;
    block_index by_block_;
    block_index by_reads_;
    std::set<std::pair<duration, number>> by_time_;
    std::set<number> ripe_;
    sc_core::sc_event timer_;
};

}  // namespace platter
