#pragma once

#include <platter/core/detail/alarm_clock.h>
#include <platter/report/detail/command_log.h>
#include <platter/suites/detail/device_under_test.h>
#include <platter/suites/detail/host.h>

#include <algorithm>
#include <bitset>

namespace platter::detail {

/// The devices on a bus. A host that is RTL is not among them.
struct roster {
    std::vector<host*> hosts;
    std::vector<device_under_test*> targets;
    std::bitset<16> ignores_parity;

    bool checks_parity(unsigned id) const { return !ignores_parity[id]; }
    bool has(unsigned id) const {
        const auto is_it = [id](const auto* device) { return device->id() == id; };
        return std::any_of(hosts.begin(), hosts.end(), is_it) ||
               std::any_of(targets.begin(), targets.end(), is_it);
    }
};

/// All that a suite sees of a run.
struct suite_context {
    roster devices;
    alarm_clock& alarms;
    report& results;
    command_log& commands;
    verify::findings& findings;
    /// The sum of the waits read so far.
    duration waited{};
    std::size_t random_steps = 0;
    /// A `random` step has a device break a rule on purpose, which only one can at a time.
    bool provoking = false;
};

}  // namespace platter::detail
