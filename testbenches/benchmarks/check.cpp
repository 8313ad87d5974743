// The rate and the peak memory of `platter check --report`, on runs' own VCDs of about 100 MB and
// 1 GB. An argument sets the largest size in MB.
#include "support/scenario_runs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

namespace {

using namespace platter::test;

/// Repeats the changes of run.vcd, with a `$dumpoff` between the copies, up to a size.
void repeat_to(const scratch_folder& folder, std::int64_t period, std::int64_t size) {
    std::ofstream out(folder / "long.vcd");
    for (std::int64_t start = 0; out.tellp() < size; start += period) {
        std::ifstream in(folder / "run.vcd");
        bool in_body = false;
        for (std::string line; std::getline(in, line);) {
            if (line.rfind('#', 0) == 0) {
                const bool restarts = !std::exchange(in_body, true) && start > 0;
                line = fmt::format("#{}{}", start + std::stoll(line.substr(1)),
                                   restarts ? "\n$dumpon $end" : "");
            }
            if (in_body || start == 0) {
                out << line << '\n';
            }
        }
        out << "$dumpoff $end\n";
    }
}

}  // namespace

int main(int argc, char** argv) {
    const std::int64_t largest = argc > 1 ? std::atoll(argv[1]) : 1000;
    const scratch_folder folder;
    for (const auto& [bus, scenario] : {std::pair{"scsi1", "scsi-disconnect"},
                                        {"scsi2", "scsi2-tagged-queue"},
                                        {"st506", "first-sector"},
                                        {"wren", "wren-sector"}}) {
        const run_outcome run =
            run_and_report(folder, fmt::format("platter run {} --vcd run.vcd", scenario));
        for (std::int64_t megabytes = 100; megabytes <= largest; megabytes *= 10) {
            repeat_to(folder, run.report.value("sim_time_ns", 0) + 1000, megabytes * 1'000'000);
            std::array<double, 3> seconds{};
            double peak_kb = 0;
            for (double& taken : seconds) {
                const auto outcome = folder.run(fmt::format(
                    "env time -f '%e %M' platter check long.vcd --bus {} --profile {} --report "
                    "long.json 2>&1 > listing.txt",
                    bus, scenario));
                if (outcome.status != 0) {
                    fmt::print("{}", outcome.output);
                    return 1;
                }
                std::istringstream(outcome.output) >> taken >> peak_kb;
            }
            std::sort(seconds.begin(), seconds.end());
            const double size = static_cast<double>(file_size(folder / "long.vcd")) * 1e-6;
            fmt::print("{:<6}{:6.0f} MB {:6.2f} s {:5.0f} MB/s {:5.1f} MB at most\n", bus, size,
                       seconds[1], size / seconds[1], peak_kb / 1000);
        }
    }
}
