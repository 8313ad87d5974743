// How processor time grows with the depth of a queue, and with the count of armed medium faults.
// An argument names another `platter` to measure.
#include "support/scenario_runs.h"

#include <fmt/core.h>

#include <algorithm>
#include <sys/resource.h>

namespace {

using namespace platter::test;

double children_seconds() {
    rusage used{};
    getrusage(RUSAGE_CHILDREN, &used);
    return static_cast<double>(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
           1e-6 * static_cast<double>(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
}

double seconds_for(const std::string& program, const json& system, const json& steps) {
    const scratch_folder folder;
    folder.write("run.json", json{{"system", system}, {"steps", steps}}.dump());
    std::array<double, 3> times{};
    for (double& time : times) {
        const double before = children_seconds();
        const auto outcome = folder.run(shell_word(program) + " run run.json --level tlm");
        if (outcome.status != 0) {
            throw std::runtime_error(outcome.output);
        }
        time = children_seconds() - before;
    }
    std::sort(times.begin(), times.end());
    return times[1];
}

/// Every other block has a fault, and half of those are then read. One fault in three lasts, one
/// ends when it is read, and one waits for its block.
json faulty_reads(const char* kind, unsigned faults) {
    json steps = json::array({{{"read", {{"lba", 1}}}}});
    for (unsigned n = 0; n < faults; ++n) {
        json spec{{"kind", kind}, {"lba", 2 * n}};
        if (n % 3 != 0) {
            spec.update(n % 3 == 1 ? json{{"reads", 1}} : json{{"at_block", 2 * n}});
        }
        steps.push_back({{"fault", spec}});
    }
    for (unsigned lba = 0; lba < 2 * faults; lba += 8) {
        steps.push_back({{"cdb", fmt::format("08 00 {:02x} {:02x} 04 00", lba >> 8, lba & 0xff)}});
    }
    return steps;
}

void measure(const std::string& program) {
    const json conner = json::parse(
        R"({"bus": "scsi2", "hosts": [{"disconnect": true}], "targets": [{"model": "cfp2105s"}]})");
    for (const unsigned depth : {16, 64, 256}) {
        const json random{{"commands", 6000}, {"fault_rate", 0}, {"depth", depth}};
        fmt::print("A depth of {:<4}{:6.2f} s\n", depth,
                   seconds_for(program, conner, json::array({{{"random", random}}})));
    }
    for (const auto& [name, system, kind] : {std::tuple{"ST412", shugart_system(), "error_burst"},
                                             {"WREN 9415-3", wren_system(), "error_burst"},
                                             {"WREN IV", json("wren-iv"), "correctable_error"},
                                             {"CFP2105", conner, "error_burst"}}) {
        fmt::print("{:<12}{:6.2f} s for 2,500 faults, {:6.2f} s for 10,000\n", name,
                   seconds_for(program, system, faulty_reads(kind, 2'500)),
                   seconds_for(program, system, faulty_reads(kind, 10'000)));
    }
}

}  // namespace

int main(int count, char** arguments) {
    try {
        measure(count > 1 ? std::filesystem::absolute(arguments[1]).string() : "platter");
        return 0;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
