#include <platter/base/detail/output_writer.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/cosim/detail/rtl_module.h>
#include <platter/report/catalogue.h>
#include <platter/report/detail/page/html_page.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/run/scenario_run.h>

#include "commands.h"
#include "terminal.h"

#include <csignal>

namespace platter::runner {
namespace {

volatile std::sig_atomic_t stop_requested = 0;

/// The first signal ends the run in good order, and a second one kills it.
void request_stop(int signal) {
    stop_requested = 1;
    std::signal(signal, SIG_DFL);
}

/// Violations are printed from the report. Anything else goes to standard error in one line.
void print_kernel_report(const sc_core::sc_report& message, const sc_core::sc_actions& actions) {
    if (message.get_severity() >= sc_core::SC_ERROR) {
        sc_core::sc_report_handler::default_handler(message, actions);
    } else if (message.get_msg_type() != std::string_view("platter/violation")) {
        std::cerr << "warning: " << message.get_msg() << "\n";
    }
}

void simulate(scenario& run) {
    // Between slices it looks for a signal, which costs as much as a command at tlm. Their ends are
    // events, so their length goes by the work done, and never by the wall's clock.
    constexpr std::uint64_t little_work = 5000;
    const sc_core::sc_time shortest(5, sc_core::SC_MS);
    const sc_core::sc_time longest(160, sc_core::SC_MS);
    sc_core::sc_time slice = shortest;
    progress_line progress;
    run.on_done(sc_core::sc_pause);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    while (!run.done() && stop_requested == 0 && sc_core::sc_pending_activity()) {
        const std::uint64_t began = sc_core::sc_delta_count();
        sc_core::sc_start(std::max(slice, sc_core::sc_time_to_pending_activity()));
        slice = sc_core::sc_delta_count() - began < little_work ? std::min(2 * slice, longest)
                                                                : shortest;
        progress.show(run.internals());
    }
}

}  // namespace

exit_status run_scenario(run_arguments arguments) {
    sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
    sc_core::sc_report_handler::set_handler(print_kernel_report);
    std::unique_ptr<cosim::detail::rtl_module> rtl;
    std::string map;
    if (arguments.rtl) {
        map = arguments.rtl->map = arguments.map.value_or(arguments.rtl->map);
        rtl = std::make_unique<cosim::detail::rtl_module>("rtl", std::move(*arguments.rtl));
    }
    scenario run("run", arguments.scenario, arguments.options, rtl.get());
    run.internals().files().add_config(map);
    for (const std::string& id : arguments.waived) {
        run.findings().waive(std::string(find_rule(id).id));
    }
    for (const auto& file : {arguments.vcd, arguments.report, arguments.junit, arguments.html}) {
        if (file) {
            run.internals().files().add_log(*file);
        }
    }
    if (!arguments.report && !arguments.html) {
        run.internals().commands().only_count();
    }
    std::optional<vcd_writer> vcd;
    if (arguments.vcd) {
        run.trace(vcd.emplace(*arguments.vcd, arguments.vcd_options));
        vcd->internals()->require_known_groups();
    }
    detail::page_record page;
    std::optional<detail::run_recorder> recorder;
    if (arguments.html) {
        recorder.emplace(run.internals(), page);
    }

    std::signal(SIGINT, request_stop);
    std::signal(SIGTERM, request_stop);
    const auto began = std::chrono::steady_clock::now();
    simulate(run);
    const bool cut_short = !run.done();
    report results = run.internals().finish();
    if (!results.passed()) {
        results.repeat = repeat_command(arguments, results.seed, run.internals().timing());
    }
    const exit_status verdict = results.passed() ? passed : failed;
    print_summary(results, run.internals().commands(), std::chrono::steady_clock::now() - began);

    detail::output_writer outputs = run.internals().file_errors();
    if (cut_short) {
        std::cerr << "platter: interrupted; no image was saved\n";
    } else {
        outputs.attempt([&] {
            for (const std::string& loss : run.save_images()) {
                std::cerr << "warning: " << loss << "\n";
            }
        });
    }
    if (vcd) {
        outputs.attempt([&] { vcd->close(); });
    }
    if (arguments.report) {
        outputs.attempt([&] { detail::write_file(*arguments.report, to_json(results)); });
    }
    if (arguments.junit) {
        outputs.attempt([&] { detail::write_file(*arguments.junit, to_junit(results)); });
    }
    if (recorder && arguments.html) {
        recorder->finish();
        const std::string html = to_html(std::move(results), page);
        outputs.attempt([&] { detail::write_file(*arguments.html, html); });
    }
    outputs.throw_errors();
    return cut_short ? interrupted : verdict;
}

}  // namespace platter::runner
