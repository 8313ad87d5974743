#pragma once

#include <platter/suites/detail/step.h>
#include <platter/suites/detail/suite_context.h>

namespace platter::detail::traffic {

/// Each is in the order of its weights.
enum class action : std::uint8_t { read, write, other, illegal, wait };
enum class trouble : std::uint8_t {
    reset,
    stall,
    parity_error,
    medium_error,
    recoverable_error,
    abort,
    bus_free,
};
using fault_weights = std::array<unsigned, 7>;

/// The keys of a `random` step.
struct plan {
    unsigned commands = 100;
    std::vector<host*> hosts;
    std::vector<device_under_test*> targets;
    /// Empty for every drive that the system has there.
    std::vector<unsigned> luns;
    std::uint32_t first_lba = 0;
    std::optional<std::uint32_t> last_lba;
    unsigned max_blocks = 8;
    duration max_wait = 20ms;
    unsigned depth = 4;
    std::array<unsigned, 5> actions{16, 16, 6, 1, 2};
    /// None, and then each scsi::queue_tag.
    std::array<unsigned, 4> tags{1, 16, 1, 2};
    double fault_rate = 0.03;
    fault_weights faults{1, 1, 1, 1, 1, 1, 1};
    bool read_back = true;
};

/// Throws input_error.
plan read_plan(const json_value& spec, suite_context& context);

const names& trouble_names();

}  // namespace platter::detail::traffic
