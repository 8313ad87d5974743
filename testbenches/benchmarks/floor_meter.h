#pragma once

#include <platter/system/report.h>

#include "support/scenario_runs.h"

namespace platter::bench {

/// A scenario to be timed against the kernel's own cost for its edges.
struct workload {
    std::string name;
    /// It finds a megabyte of random bytes in data.bin.
    test::json scenario;
    /// The pulses or clock cycles on the drive cables' data lines; none if this is empty.
    std::function<double(const report&)> count_pulses;
};

/// The sum of the checks of these rules, for a workload whose checker measures every pulse.
std::function<double(const report&)> checks_of(std::vector<std::string> rules);

/// Runs each in processes of its own, and prints a table. Returns false if one did not pass.
bool print_floor_table(const std::vector<workload>& workloads);

}  // namespace platter::bench
