#include <platter/base/detail/file_ledger.h>
#include <platter/base/detail/output_writer.h>
#include <platter/base/detail/time_units.h>
#include <platter/replay/detail/comparison.h>
#include <platter/replay/detail/replayer.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

#include "commands.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace platter::runner {
namespace {

std::string replay_report(const detail::replayer& run, const detail::comparison& figures,
                          const std::string& drive) {
    const auto in_ns = [](double ms) { return detail::nearest(ms * 1e6); };
    nlohmann::ordered_json all{{"version", 1},
                               {"drive", drive},
                               {"measured_mean_ns", in_ns(figures.measured_mean)},
                               {"modelled_mean_ns", in_ns(figures.modelled_mean)},
                               {"demerit_ns", in_ns(figures.demerit)},
                               {"error_deviation_ns", in_ns(figures.error_deviation)},
                               {"median_absolute_error_ns", in_ns(figures.median_absolute_error)}};
    nlohmann::ordered_json& list = all["requests"];
    for (std::size_t i = 0; i < run.times().size(); ++i) {
        list.push_back({{"line", run.requests()[i].line},
                        {"measured_ns", detail::whole_ns(run.requests()[i].service)},
                        {"modelled_ns", detail::whole_ns(run.times()[i])}});
    }
    return all.dump(1) + "\n";
}

}  // namespace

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

    std::vector<double> measured;
    std::vector<double> modelled;
    for (std::size_t i = 0; i < run.times().size(); ++i) {
        measured.push_back(detail::in_ns(run.requests()[i].service) * 1e-6);
        modelled.push_back(detail::in_ns(run.times()[i]) * 1e-6);
    }
    const detail::comparison figures(std::move(measured), std::move(modelled));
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
            detail::write_file(*arguments.report, replay_report(run, figures, model.name()));
        });
    }
    outputs.throw_errors();
    return passed;
}

}  // namespace platter::runner
