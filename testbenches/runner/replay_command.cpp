#include <platter/base/detail/file_ledger.h>
#include <platter/base/detail/output_writer.h>
#include <platter/replay/detail/replay_report.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

#include "commands.h"

#include <fmt/core.h>

namespace platter::runner {

exit_status replay_trace(const replay_arguments& arguments) {
    sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
    const scsi_disk::drive_model model = scsi_disk::load_drive(arguments.drive);
    detail::file_ledger files;
    files.add_config(arguments.trace);
    files.add_configs(model.internals().files);
    for (const auto& file : {arguments.plot, arguments.report}) {
        if (file) {
            files.add_log(*file);
        }
    }
    const detail::replayer run("replay", model, arguments.trace);
    sc_core::sc_start();
    if (run.times().size() < run.requests().size()) {
        std::cout << fmt::format("{}:{}: the drive did not give this request a GOOD status\n",
                                 detail::printable(arguments.trace),
                                 run.requests()[run.times().size()].line);
        return failed;
    }

    const detail::comparison figures = detail::compare_times(run);
    std::cout << figures.text_plot()
              << fmt::format(
                     "\n{} on {}\n"
                     "Mean service time: {:.3f} ms modelled, {:.3f} ms measured\n"
                     "Demerit: {:.3f} ms\n"
                     "Error by request: standard deviation {:.3f} ms, median size {:.3f} ms\n",
                     detail::counted(run.times().size(), "request"), model.name(),
                     figures.modelled_mean, figures.measured_mean, figures.demerit,
                     figures.error_deviation, figures.median_absolute_error);

    detail::output_writer outputs;
    if (arguments.plot) {
        outputs.attempt(
            [&] { detail::write_file(*arguments.plot, figures.svg_plot(model.name())); });
    }
    if (arguments.report) {
        outputs.attempt([&] {
            detail::write_file(*arguments.report,
                               detail::replay_report(run, figures, model.name()));
        });
    }
    outputs.throw_errors();
    return passed;
}

}  // namespace platter::runner
