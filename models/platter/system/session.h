#pragma once

#include <platter/system/scenario.h>

namespace platter {

namespace detail {
struct rtl_seat;
}

struct session_options : scenario_options {
    /// The ids of rules whose violations are counted, but pass.
    std::vector<std::string> waived{};
    /// The session goes on after its steps, to take commands until finish(). Its file may then be
    /// a system, or a scenario with no `steps`.
    bool stays_open = false;

    /// What write_outputs() writes. None may be a file that the scenario names.
    std::optional<std::filesystem::path> vcd{};
    vcd_writer::options vcd_options{};
    std::optional<std::filesystem::path> report{};
    std::optional<std::filesystem::path> junit{};
    std::optional<std::filesystem::path> html{};

    /// If false, the report lists its commands only where `report` or `html` needs them, and the
    /// run's memory does not grow with them.
    bool lists_commands = true;
    /// The first word of the shell command that repeats a failed run.
    std::string program = "platter";
};

/// How far a session has come.
struct session_progress {
    /// The top-level step under way, from 0, and how many there are.
    std::size_t step = 0;
    std::size_t steps = 0;
    /// Of the commands that have ended.
    std::uint64_t commands = 0;
    std::uint64_t data_bytes = 0;
};

/// One run of a scenario, from its file to its reports, for a program that says when time passes.
/// It calls sc_start itself, so make it and use it outside any SystemC process. Only submit() may
/// be called from one. SystemC elaborates once, so a program has one session.
class session {
public:
    using listener = std::function<void(scsi::result)>;

    /// Takes a file, or the name of a shipped one. Throws input_error.
    explicit session(const std::string& name_or_path, const session_options& options = {});
    /// For the programs that platter_add_cosim makes.
    session(const std::string& name_or_path, const session_options& options,
            const detail::rtl_seat& rtl);
    session(const session&) = delete;
    session& operator=(const session&) = delete;
    ~session();

    duration now() const;
    /// When something next happens: now(), later, or `never`.
    duration next_event() const;
    /// Simulates all that happens up to and at this time, or until the session is done. With
    /// `never` it goes on for as long as anything happens, which on a drive cable at pins is for
    /// ever.
    void advance(duration until);
    /// Simulates until the steps have ended. It asks `keep_going` every few simulated milliseconds.
    void run(const std::function<bool()>& keep_going = {});

    /// Has a host send a command as it is, with no retry; by default the first host. `done` is
    /// called once and must not wait. If the session ends first, the ending is `unfinished`.
    /// Throws input_error for a command that this host cannot send.
    void submit(scsi::command order, listener done, std::optional<unsigned> host = std::nullopt);
    /// Submits it, and simulates until it has ended.
    scsi::result execute(scsi::command order, std::optional<unsigned> host = std::nullopt);

    /// It has stalled or been finished, or its steps have ended and it does not stay open.
    bool done() const;
    session_progress progress() const;
    verify::findings& findings();

    /// Ends the session and judges the last edges. A further call gives the same report.
    const report& finish();
    /// It was finished in the middle of its steps, so its images are not saved.
    bool was_cut_short() const;
    /// Finishes, saves each drive that has `save`, and writes the files that the options name. What
    /// an image cannot hold is an SC_WARNING. If a file cannot be written, or a step's could not,
    /// it tries the rest and then throws input_error. A further call does nothing.
    void write_outputs();

    detail::scenario_run& internals();

private:
    class parts;
    std::unique_ptr<parts> parts_;
};

}  // namespace platter
