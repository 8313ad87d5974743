// The sustained read rate of a 1610-3 and an ST412, in simulated time, by interleave and host.
#include "support/scenario_runs.h"

#include <fmt/core.h>

namespace {

using platter::test::json;

/// In kB/s, over four cylinders' worth of one command.
double read_rate(int ack_delay_ns, int interleave) {
    const platter::test::scratch_folder folder;
    json system = platter::test::shugart_system({{"interleave", interleave}});
    system["hosts"][0]["ack_delay_ns"] = ack_delay_ns;
    const json steps = json::parse(R"([{"read": {"lba": 0, "blocks": 256}}])");
    const auto run = run_scenario(folder, {{"system", system}, {"steps", steps}}, "--level tlm");
    const json& read = run.report.at("commands").back();
    return read["data_bytes"].get<double>() * 1e6 /
           (read["end_ns"].get<double>() - read["start_ns"].get<double>());
}

}  // namespace

int main() {
    constexpr int largest_interleave = 8;
    fmt::print("kB/s        interleave\nack_delay_ns");
    for (int interleave = 1; interleave <= largest_interleave; ++interleave) {
        fmt::print("{:>6}", interleave);
    }
    fmt::print("  best\n");
    for (const int delay : {0, 1000, 2000, 4000, 6000, 8000, 10'000}) {
        fmt::print("{:>12}", delay);
        std::vector<double> rates;
        for (int interleave = 1; interleave <= largest_interleave; ++interleave) {
            fmt::print("{:>6.0f}", rates.emplace_back(read_rate(delay, interleave)));
        }
        fmt::print("{:>6}\n", std::max_element(rates.begin(), rates.end()) - rates.begin() + 1);
    }
    return 0;
}
