#include "floor_meter.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <sys/resource.h>
#include <utility>

namespace platter::bench {
namespace {

double processor_seconds(int who) {
    rusage usage{};
    getrusage(who, &usage);
    return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1e-6;
}

}  // namespace

floor_meter::floor_meter(bool processor_time) : processor_time_(processor_time) {
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
}

double floor_meter::seconds() const {
    if (processor_time_) {
        return processor_seconds(RUSAGE_SELF) + processor_seconds(RUSAGE_CHILDREN);
    }
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now.time_since_epoch()).count();
}

double floor_meter::seconds_to_pause(sc_core::sc_event& start) const {
    start.notify(sc_core::SC_ZERO_TIME);
    const double began = seconds();
    sc_core::sc_start();
    return seconds() - began;
}

prices floor_meter::price_the_kernel() {
    return {seconds_to_pause(pulses_.due) / bare_pulses::count,
            seconds_to_pause(bytes_.due) / bare_bytes::count};
}

timed_run floor_meter::run(const json& scenario, const std::string& options) const {
    folder_.write("run.json", scenario.dump());
    // A child of this process would count our memory in its peak, so `time` starts it.
    const double began = seconds();
    const auto [status, output] =
        folder_.run("env time -f %M -o peak.txt platter run run.json " + options + " > run.txt");
    const double taken = seconds() - began;
    if (status != 0) {
        throw std::runtime_error("a run failed:\n" + output + folder_.text("run.txt"));
    }
    return {taken, std::stod(folder_.text("peak.txt")) / 1024};
}

void print_figures(floor_meter& meter, const std::vector<figure>& figures, unsigned repeats) {
    fmt::print("{:<40}{:>9}{:>8}{:>9}{:>8}{:>8}{:>8}{:>8}\n",
               fmt::format("The median of {}", repeats), "ns/pulse", "ns/byte", "floor s", "run s",
               "peak MB", "figure", "target");
    prices after = meter.price_the_kernel();
    for (const figure& wanted : figures) {
        std::vector<std::pair<prices, reading>> readings;
        for (unsigned i = 0; i < repeats; ++i) {
            const reading taken = wanted.read(meter);
            const prices before = std::exchange(after, meter.price_the_kernel());
            readings.emplace_back(
                prices{(before.pulse + after.pulse) / 2, (before.byte + after.byte) / 2}, taken);
        }
        std::sort(readings.begin(), readings.end(), [](const auto& a, const auto& b) {
            return a.second.value(a.first) < b.second.value(b.first);
        });
        const auto& [bare, median] = readings[repeats / 2];
        const double shown = std::round(median.value(bare) * 100) / 100;
        fmt::print("{:<40}{:>9.0f}{:>8.0f}{:>9.3f}{:>8.3f}{:>8.0f}{:>8.2f}{:>8}  {}{}\n",
                   wanted.name, bare.pulse * 1e9, bare.byte * 1e9, median.floor_seconds(bare),
                   median.run.seconds, median.run.peak_mb, shown,
                   wanted.target ? fmt::format("{}", *wanted.target) : "none", wanted.unit,
                   shown > wanted.target.value_or(shown) ? ": MISSED" : "");
        std::fflush(stdout);
    }
}

}  // namespace platter::bench
