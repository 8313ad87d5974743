#pragma once

#include <platter/base/detail/file_ledger.h>
#include <platter/report/detail/command_assembler.h>
#include <platter/report/detail/command_log.h>
#include <platter/report/report.h>
#include <platter/scsi/monitor.h>
#include <platter/system/detail/run/run_coverage.h>
#include <platter/system/detail/testbed/testbed.h>

namespace platter::detail {

/// Takes the decoded phases of a bus at pins into the report, and into a scenario's `log`.
class bus_log {
public:
    /// `file` may be null. A SASI bus is decoded only for a log.
    bus_log(testbed& system, const json_value* file, file_ledger& files, report& results,
            run_coverage& coverage, command_log& commands);

    /// Throws input_error if the log cannot be written.
    void finish();

private:
    void add(const scsi::bus_event& event);

    report& results_;
    run_coverage& coverage_;
    std::optional<path> file_;
    std::string text_;
    /// Only where the host is RTL, and so records no commands itself.
    std::optional<command_assembler> commands_;
    duration last_end_{};
    std::unique_ptr<scsi::monitor> monitor_;
};

}  // namespace platter::detail
