#pragma once

#include <platter/report/detail/coverage/traffic_counter.h>
#include <platter/system/detail/testbed/testbed.h>

namespace platter::detail {

/// The coverage of a scenario. Our hosts tell it what they see, which they do at either level.
class run_coverage {
public:
    explicit run_coverage(testbed& system);
    run_coverage(const run_coverage&) = delete;
    run_coverage& operator=(const run_coverage&) = delete;
    ~run_coverage();

    /// Counts the decoded phases of the bus, but only where a host is RTL.
    void add(const scsi::bus_event& event);
    traffic_counter& counter() { return counter_; }
    /// Once the report has its rules.
    void finish(report& results);

private:
    class host_watch;

    testbed& system_;
    traffic_counter counter_;
    std::vector<std::unique_ptr<host_watch>> watches_;
};

}  // namespace platter::detail
