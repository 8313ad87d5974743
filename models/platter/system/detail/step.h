#pragma once

#include <platter/base/detail/output_writer.h>
#include <platter/system/detail/command_log.h>
#include <platter/system/detail/watchdog.h>
#include <platter/system/report.h>

namespace platter::detail {

/// What every step of a run works with.
struct step_context {
    testbed& system;
    file_ledger& files;
    alarm_clock& alarms;
    watchdog& guard;
    report& results;
    command_log& commands;
    verify::findings& findings;
    /// Takes the error of each file that cannot be written.
    output_writer& outputs;
    /// Ends the run, for input that cannot be read.
    std::function<void(const input_error&)> give_up;
    /// The sum of the waits read so far.
    duration waited{};
    std::size_t conformance_steps = 0;
    std::size_t random_steps = 0;
    /// A `random` step has a device break a rule on purpose, which only one can at a time.
    bool provoking = false;
};

/// A step's JSON, and the number of the top-level step that it is or is in.
struct step_source {
    const json_value& spec;
    std::size_t number;
};

/// Something that a scenario does, once.
class step {
public:
    using callback = std::function<void()>;

    virtual ~step() = default;
    /// Never waits. It calls `done` when the step has ended, which may be at once.
    virtual void start(callback done) = 0;
};

std::unique_ptr<step> make_step(std::function<void(const step::callback& done)> start);
std::unique_ptr<step> in_sequence(std::vector<std::unique_ptr<step>> steps);
std::unique_ptr<step> in_parallel(std::vector<std::unique_ptr<step>> steps);

/// The one key that says what a step does.
std::string_view kind_of_step(const json_value& spec);

/// Checks all of a step. Throws input_error.
std::unique_ptr<step> read_step(const step_source& source, step_context& context);

}  // namespace platter::detail
