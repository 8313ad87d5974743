#pragma once

#include <platter/controller/detail/local_bus.h>
#include <platter/core/detail/fault_setting.h>
#include <platter/core/detail/vcd_file.h>

namespace platter::controller::detail {

/// Runs firmware that is written in C++, and charges time for its work.
class microprocessor : public timed_module {
public:
    explicit microprocessor(const sc_core::sc_module_name& name);

    void load(std::function<void()> program) { program_ = std::move(program); }
    /// Abandons the program wherever it is, and starts it again.
    void reset() { thread_.reset(); }

    /// The firmware's timer.
    using timed_module::now;

    void spend(duration work) {
        ++work_done_;
        clock_.sleep(work);
    }

    /// Sleeps until an interrupt after which `condition` holds. Returns false on a time-out.
    template <class Condition>
    bool await(Condition condition, duration timeout = never) {
        if (condition()) {
            return true;
        }
        // In two parts, so that a short wait leaves no far time-out in the kernel's queue.
        constexpr duration short_wait = 20ms;
        const duration deadline = timeout == never ? never : now() + timeout;
        const bool met = (timeout > short_wait && timeout != never &&
                          clock_.await(interrupt, now() + short_wait, condition)) ||
                         clock_.await(interrupt, deadline, condition);
        serve_interrupt();
        return met;
    }

    /// Grows for as long as the firmware is not waiting.
    std::uint64_t work_done() const { return work_done_; }

    /// We have no copy of the EPROM, so this is a stand-in whose bytes add up to zero.
    static constexpr std::size_t rom_bytes = 4096;
    std::uint8_t read_rom(std::size_t address) const;

    local_bus host_bus{"host_bus"};
    local_bus disk_bus{"disk_bus"};
    local_bus buffer_bus{"buffer_bus"};
    sc_core::sc_event interrupt;
    fault_setting<bool> flipped_rom_bit;
    traced_text state;

private:
    void run() { program_(); }
    void serve_interrupt();

    std::function<void()> program_;
    sc_core::sc_process_handle thread_;
    std::uint64_t work_done_ = 0;
};

}  // namespace platter::controller::detail
