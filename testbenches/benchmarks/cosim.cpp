// What our models and checkers add to the wall time of the reference host adapter at 50 MHz.
#include "support/scenario_runs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>

namespace {

using platter::test::json;

struct timed_run {
    double seconds = 0;
    json report;
};

timed_run time_host(const platter::test::scratch_folder& folder, const std::string& arguments) {
    const auto began = std::chrono::steady_clock::now();
    const auto outcome = run_and_report(folder, "platter_bench_host run " + arguments);
    if (outcome.report.is_null()) {
        throw std::runtime_error(outcome.output);
    }
    return {std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(),
            outcome.report};
}

void print_cosim_cost() {
    const platter::test::scratch_folder folder;
    const platter::test::path rtl = platter::test::source_folder() / "testbenches/cosim/rtl";
    const std::string scenario = platter::test::shell_word(rtl / "scsi_host.json");
    std::vector<std::array<double, 3>> runs;
    json report;
    for (int i = 0; i < 5; ++i) {
        const timed_run together = time_host(folder, scenario);
        report = together.report;
        if (report["passed"] != true) {
            throw std::runtime_error("the run failed");
        }
        // With no line mapped and BSY held, the RTL waits for the bus until the time is up.
        const json alone{{"role", "host"},
                         {"clocks", {{"clk", "50MHz"}}},
                         {"reset", {{"port", "!rst_n"}}},
                         {"tie", {{"bsy_n", 0}, {"rst_in_n", 1}}},
                         {"timeout", report["sim_time_ns"].dump() + "ns"},
                         {"scsi", json::object()}};
        folder.write("alone.json", alone.dump());
        const double seconds = time_host(folder, scenario + " --map alone.json").seconds;
        runs.push_back({together.seconds / seconds, together.seconds, seconds});
    }
    std::sort(runs.begin(), runs.end());
    const auto [ratio, together, alone] = runs[2];
    fmt::print(
        "{:.0f} ms simulated. The RTL alone: {:.2f} s. Reading from a WREN IV: {:.2f} s. "
        "Added: {:.0f} %, the median of five.\n",
        report["sim_time_ns"].get<double>() * 1e-6, alone, together, 100 * (ratio - 1));
}

}  // namespace

int main() {
    try {
        print_cosim_cost();
        return 0;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
