#include <platter/base/detail/time_units.h>
#include <platter/replay/detail/replay_report.h>

#include <nlohmann/json.hpp>

namespace platter::detail {

comparison compare_times(const replayer& run) {
    std::vector<double> measured;
    std::vector<double> modelled;
    for (std::size_t i = 0; i < run.times().size(); ++i) {
        measured.push_back(in_ns(run.requests()[i].service) * 1e-6);
        modelled.push_back(in_ns(run.times()[i]) * 1e-6);
    }
    return {std::move(measured), std::move(modelled)};
}

std::string replay_report(const replayer& run, const comparison& figures,
                          const std::string& drive) {
    const auto in_ns = [](double ms) { return nearest(ms * 1e6); };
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
                        {"measured_ns", whole_ns(run.requests()[i].service)},
                        {"modelled_ns", whole_ns(run.times()[i])}});
    }
    return all.dump(1) + "\n";
}

}  // namespace platter::detail
