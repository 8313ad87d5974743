#include "floor_meter.h"

#include <platter/system/scenario.h>

#include <fmt/core.h>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace platter::bench {
namespace {

using sc_core::sc_module_name;
using sc_core::sc_signal;
using sc_core::sc_time;

constexpr int bare_count = 2'000'000;

/// One method writes a signal high and low at timed intervals, and another wakes as it rises.
class bare_pulses : public sc_core::sc_module {
public:
    explicit bare_pulses(const sc_module_name& /*name*/) {
        SC_HAS_PROCESS(bare_pulses);
        SC_METHOD(toggle);
        sensitive << due;
        dont_initialize();
        SC_METHOD(count);
        sensitive << line_.posedge_event();
        dont_initialize();
    }

    sc_core::sc_event due;

private:
    void toggle() {
        line_.write(!line_.read());
        due.notify(half_period_);
    }
    void count() {
        if (++seen_ == bare_count) {
            due.cancel();
            sc_core::sc_pause();
        }
    }

    sc_signal<bool> line_;
    sc_time half_period_{100, sc_core::SC_NS};
    int seen_ = 0;
};

/// A REQ/ACK handshake of four timed edges and a data change, between two sides' methods.
class bare_bytes : public sc_core::sc_module {
public:
    explicit bare_bytes(const sc_module_name& /*name*/) {
        SC_HAS_PROCESS(bare_bytes);
        SC_METHOD(drive_req);
        sensitive << due;
        dont_initialize();
        SC_METHOD(on_req);
        sensitive << req_;
        dont_initialize();
        SC_METHOD(drive_ack);
        sensitive << ack_due_;
        dont_initialize();
        SC_METHOD(on_ack);
        sensitive << ack_;
        dont_initialize();
    }

    sc_core::sc_event due;

private:
    void drive_req() { req_.write(!ack_.read()); }
    void on_req() { ack_due_.notify(delay_); }
    void drive_ack() { ack_.write(req_.read()); }
    void on_ack() {
        if (!ack_.read()) {
            data_.write(data_.read() + 1);
        }
        data_.read() == bare_count ? sc_core::sc_pause() : due.notify(delay_);
    }

    sc_signal<bool> req_;
    sc_signal<bool> ack_;
    sc_signal<std::uint32_t> data_;
    sc_core::sc_event ack_due_;
    sc_time delay_{100, sc_core::SC_NS};
};

struct measurement {
    double pulse_ns = 0;
    double byte_ns = 0;
    double pulses = 0;
    double bus_bytes = 0;
    double wall_s = 0;
    double peak_mb = 0;
    bool passed = false;

    double floor_s() const { return (pulses * pulse_ns + bus_bytes * byte_ns) * 1e-9; }
    double ratio() const { return wall_s / floor_s(); }
};

double seconds_to_pause() {
    const auto began = std::chrono::steady_clock::now();
    sc_core::sc_start();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// Calls `measure` in a new process, as SystemC elaborates only once in each.
template <class Measure>
measurement in_child(Measure measure) {
    std::array<int, 2> ends{};
    measurement found;
    if (pipe(ends.data()) == 0 && fork() == 0) {
        sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
        found = measure();
        _exit(write(ends[1], &found, sizeof found) == sizeof found ? 0 : 1);
    }
    close(ends[1]);
    found.passed = read(ends[0], &found, sizeof found) == sizeof found && found.passed;
    close(ends[0]);
    rusage usage{};
    wait4(-1, nullptr, 0, &usage);
    found.peak_mb = static_cast<double>(usage.ru_maxrss) / 1024;
    return found;
}

measurement price_the_kernel() {
    bare_pulses pulses("pulses");
    bare_bytes handshakes("bytes");
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    measurement prices;
    pulses.due.notify(sc_core::SC_ZERO_TIME);
    prices.pulse_ns = seconds_to_pause() * 1e9 / bare_count;
    handshakes.due.notify(sc_core::SC_ZERO_TIME);
    prices.byte_ns = seconds_to_pause() * 1e9 / bare_count;
    return prices;
}

measurement time_workload(const workload& load, const test::path& file, measurement found) {
    scenario run("run", file);
    run.on_done(sc_core::sc_pause);
    found.wall_s = seconds_to_pause();
    const report results = run.finish();
    found.passed = results.passed();
    found.pulses = load.count_pulses ? load.count_pulses(results) : 0;
    for (const command_record& command : results.commands) {
        found.bus_bytes += static_cast<double>(command.cdb.size() + command.outcome.data_bytes + 1 +
                                               command.outcome.messages_in.size());
    }
    return found;
}

}  // namespace

std::function<double(const report&)> checks_of(std::vector<std::string> rules) {
    return [rules = std::move(rules)](const report& results) {
        double checks = 0;
        for (const rule_record& rule : results.rules) {
            if (std::find(rules.begin(), rules.end(), rule.count.checked->id) != rules.end()) {
                checks += static_cast<double>(rule.count.checks);
            }
        }
        return checks;
    };
}

bool print_floor_table(const std::vector<workload>& workloads) {
    constexpr int repeats = 5;
    const test::scratch_folder folder;
    folder.write("data.bin", test::random_bytes(1 << 20));
    fmt::print("{:<28}{:>10}{:>10}{:>10}{:>9}{:>9}{:>8}{:>7}{:>9}\n", "The median of five",
               "pulses", "bytes", "ns/pulse", "ns/byte", "floor s", "wall s", "ratio", "peak MB");
    bool passed = true;
    for (const workload& load : workloads) {
        const test::path file = folder.write("run.json", load.scenario.dump());
        std::vector<measurement> runs;
        for (int i = 0; i < repeats; ++i) {
            std::fflush(stdout);
            const measurement prices = in_child(price_the_kernel);
            runs.push_back(in_child([&] { return time_workload(load, file, prices); }));
            passed = passed && runs.back().passed;
        }
        std::sort(runs.begin(), runs.end(),
                  [](const auto& a, const auto& b) { return a.ratio() < b.ratio(); });
        const measurement& run = runs[repeats / 2];
        fmt::print("{:<28}{:>10.0f}{:>10.0f}{:>10.0f}{:>9.0f}{:>9.2f}{:>8.2f}{:>7.2f}{:>9.0f}{}\n",
                   load.name, run.pulses, run.bus_bytes, run.pulse_ns, run.byte_ns, run.floor_s(),
                   run.wall_s, run.ratio(), run.peak_mb, run.passed ? "" : "  FAILED");
    }
    return passed;
}

}  // namespace platter::bench
