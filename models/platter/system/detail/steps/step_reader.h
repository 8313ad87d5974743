#pragma once

#include <platter/base/detail/output_writer.h>
#include <platter/suites/detail/step.h>
#include <platter/system/detail/run/watchdog.h>

namespace platter::detail {

/// What every step of a run works with.
struct step_context : suite_context {
    testbed& system;
    file_ledger& files;
    watchdog& guard;
    /// Takes the error of each file that cannot be written.
    output_writer& outputs;
    /// Ends the run, for input that cannot be read.
    std::function<void(const input_error&)> give_up;
    std::size_t conformance_steps = 0;
};

/// The one key that says what a step does.
std::string_view kind_of_step(const json_value& spec);

/// Checks all of a step. Throws input_error.
std::unique_ptr<step> read_step(const step_source& source, step_context& context);

}  // namespace platter::detail
