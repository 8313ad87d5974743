#include <platter/report/catalogue.h>
#include <platter/system/detail/run/run_outputs.h>
#include <platter/system/session.h>

namespace platter {
namespace detail {

/// The parent of every device. Their random streams are keyed by its name.
class run_module : public sc_core::sc_module {
public:
    run_module(const sc_core::sc_module_name& name, const std::string& name_or_path,
               const session_options& options, const rtl_seat& rtl)
        : sc_module(name), run(name_or_path, options, rtl.design, options.stays_open) {
        run.files().add_config(rtl.map);
        for (const std::string& id : options.waived) {
            run.findings().waive(std::string(find_rule(id).id));
        }
    }

    scenario_run run;
};

}  // namespace detail

namespace {

/// Gives control back to whoever called sc_start, if anyone has.
void pause_kernel() {
    if (sc_core::sc_get_status() == sc_core::SC_RUNNING) {
        sc_core::sc_pause();
    }
}

bool kernel_has_started() {
    return sc_core::sc_get_status() != sc_core::SC_ELABORATION;
}

/// Every process runs once as the simulation starts, though no event says so.
void start_kernel() {
    if (!kernel_has_started()) {
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
    }
}

/// A module of the user's may have called sc_stop.
bool kernel_has_stopped() {
    return sc_core::sc_get_status() == sc_core::SC_STOPPED;
}

bool kernel_has_work() {
    return !kernel_has_stopped() && sc_core::sc_pending_activity();
}

}  // namespace

class session::parts {
public:
    parts(std::string name_or_path, session_options given, detail::rtl_seat seat)
        : file(std::move(name_or_path)),
          options(std::move(given)),
          rtl(std::move(seat)),
          top("run", file, options, rtl),
          outputs(top.run, options) {
        top.run.on_done = pause_kernel;
    }

    enum class stage : std::uint8_t { running, finished, written };

    std::string file;
    session_options options;
    detail::rtl_seat rtl;
    detail::run_module top;
    detail::run_outputs outputs;
    detail::kernel_clock clock;
    stage reached = stage::running;
    bool cut_short = false;
};

session::session(const std::string& name_or_path, const session_options& options)
    : session(name_or_path, options, {}) {}

session::session(const std::string& name_or_path, const session_options& options,
                 const detail::rtl_seat& rtl)
    : parts_(std::make_unique<parts>(name_or_path, options, rtl)) {}

session::~session() = default;

duration session::now() const {
    return parts_->clock.now();
}

duration session::next_event() const {
    if (!done() && !kernel_has_started()) {
        return now();
    }
    if (done() || !kernel_has_work()) {
        return never;
    }
    return parts_->clock.length_of(sc_core::sc_time_stamp() +
                                   sc_core::sc_time_to_pending_activity());
}

void session::advance(duration until) {
    if (!done()) {
        start_kernel();
    }
    while (!done() && !kernel_has_stopped()) {
        if (until == never && kernel_has_work()) {
            sc_core::sc_start();
        } else if (until != never && now() < until) {
            sc_core::sc_start(parts_->clock.until(until));
        } else if (sc_core::sc_pending_activity_at_current_time()) {
            sc_core::sc_start(sc_core::SC_ZERO_TIME);
        } else {
            return;
        }
    }
}

void session::run(const std::function<bool()>& keep_going) {
    // A pause costs as much as a command at tlm. The ends of the slices are events, so their length
    // goes by the work done, and never by the wall's clock.
    constexpr std::uint64_t little_work = 5000;
    const sc_core::sc_time shortest(5, sc_core::SC_MS);
    const sc_core::sc_time longest(160, sc_core::SC_MS);
    sc_core::sc_time slice = shortest;
    if (!done()) {
        start_kernel();
    }
    while (!internals().steps_ended() && kernel_has_work() && (!keep_going || keep_going())) {
        const std::uint64_t began = sc_core::sc_delta_count();
        sc_core::sc_start(std::max(slice, sc_core::sc_time_to_pending_activity()));
        slice = sc_core::sc_delta_count() - began < little_work ? std::min(2 * slice, longest)
                                                                : shortest;
    }
}

void session::submit(scsi::command order, listener done, std::optional<unsigned> host) {
    internals().outside().submit(std::move(order), std::move(done), host);
}

scsi::result session::execute(scsi::command order, std::optional<unsigned> host) {
    // The listener outlives this call if the kernel throws.
    const auto answer = std::make_shared<std::optional<scsi::result>>();
    submit(
        std::move(order),
        [answer](scsi::result outcome) {
            *answer = std::move(outcome);
            pause_kernel();
        },
        host);
    if (!done()) {
        start_kernel();
    }
    while (!*answer && kernel_has_work()) {
        sc_core::sc_start();
    }
    if (!*answer) {
        finish();
    }
    return std::move(*answer).value_or(scsi::result{});
}

bool session::done() const {
    return parts_->top.run.done();
}

session_progress session::progress() const {
    detail::scenario_run& run = parts_->top.run;
    return {run.current_step(), run.results().steps.size(), run.commands().count(),
            run.commands().data_bytes()};
}

verify::findings& session::findings() {
    return internals().findings();
}

const report& session::finish() {
    detail::scenario_run& run = internals();
    if (parts_->reached == parts::stage::running) {
        parts_->reached = parts::stage::finished;
        parts_->cut_short = run.is_in_steps();
        report& results = run.finish();
        // No shell command repeats what the owner has submitted.
        if (!results.passed() && !parts_->options.stays_open) {
            results.repeat = detail::repeat_command(parts_->file, parts_->options, parts_->rtl,
                                                    {run.timing(), results.seed});
        }
    }
    return run.results();
}

bool session::was_cut_short() const {
    return parts_->cut_short;
}

void session::write_outputs() {
    finish();
    if (std::exchange(parts_->reached, parts::stage::written) != parts::stage::written) {
        parts_->outputs.write(parts_->top.run.results(), !parts_->cut_short);
    }
}

detail::scenario_run& session::internals() {
    return parts_->top.run;
}

}  // namespace platter
