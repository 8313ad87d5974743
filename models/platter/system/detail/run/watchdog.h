#pragma once

#include <platter/core/detail/alarm_clock.h>
#include <platter/system/detail/testbed/testbed.h>

namespace platter::detail {

/// Notices when commands are outstanding but nothing moves. An idle system costs it no events.
class watchdog {
public:
    /// `on_stall` is told who waits for what.
    watchdog(testbed& system, alarm_clock& alarms, std::function<void(const std::string&)> on_stall)
        : system_(system), alarms_(alarms), on_stall_(std::move(on_stall)) {}

    /// Call it when a host is given work.
    void wake();

private:
    void look();
    std::string describe_stall() const;

    testbed& system_;
    /// A step that ends a wait soon may reset the bus, so these alarms give a reprieve.
    alarm_clock& alarms_;
    alarm_clock ticks_{"watchdog"};
    std::function<void(const std::string&)> on_stall_;
    std::uint64_t progress_ = 0;
    duration quiet_since_{};
};

}  // namespace platter::detail
