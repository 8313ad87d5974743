#pragma once

#include <platter/report/detail/page/html_page.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/run/scenario_run.h>
#include <platter/system/session.h>

namespace platter::detail {

/// The files that a session writes, and what must watch the run to fill them.
class run_outputs {
public:
    /// Claims each file in the run's ledger, before the simulation starts. Throws input_error.
    run_outputs(scenario_run& run, const session_options& options);

    /// Tries every file, and then throws input_error for those that failed.
    void write(report& results, bool saves_images);

private:
    scenario_run& run_;
    const session_options& options_;
    std::optional<vcd_writer> vcd_;
    page_record page_;
    std::optional<run_recorder> recorder_;
};

/// The shell command that makes the same run again, without its outputs.
std::string repeat_command(const std::string& scenario, const session_options& options,
                           const rtl_seat& rtl, const conditions& run);

}  // namespace platter::detail
