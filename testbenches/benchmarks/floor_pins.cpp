#include "floor_figures.h"

namespace platter::bench {
namespace {

/// A system that moves `blocks` of random data, and what its floor is made of.
struct pin_load {
    std::string name;
    json system;
    std::size_t blocks = 0;
    /// From a report: the pulses or clock cycles of the data line in use.
    double (*count_pulses)(const json&) = nullptr;
    /// The bytes of a data phase that one handshake moves.
    double width = 1;

    json scenario(const floor_meter& meter, bool writes) const {
        meter.folder().write("data.img", test::random_bytes(blocks * 512));
        return one_step(system, writes ? json{{"write", {{"lba", 0}, {"file", "data.img"}}}}
                                       : read_step(0, blocks));
    }
};

/// The checker measures every pulse.
double st506_pulses(const json& report) {
    double pulses = 0;
    for (const json& rule : report.at("rules")) {
        if (rule["rule"] == "st506.read_pulse_width" || rule["rule"] == "st506.write_pulse_width") {
            pulses += rule["checks"].get<double>();
        }
    }
    return pulses;
}

/// Every drive's clock runs all the time, but the floor counts only one, and only during commands.
double wren_cycles(const json& report) {
    double busy_ns = 0;
    for (const json& command : report.at("commands")) {
        busy_ns += command["end_ns"].get<double>() - command["start_ns"].get<double>();
    }
    return busy_ns * 1e-9 * 60 * 8 * 10'080;
}

double handshakes(const json& report, double width) {
    const auto bytes_in = [](const json& hex) { return (hex.get<std::string>().size() + 1) / 3; };
    double count = 0;
    for (const json& command : report.at("commands")) {
        count +=
            command["data_bytes"].get<double>() / width +
            static_cast<double>(bytes_in(command["cdb"]) + 1 + bytes_in(command["messages_in"]));
    }
    return count;
}

figure over_floor(const pin_load& load, bool writes, std::optional<double> target) {
    return {"pins: " + load.name + (writes ? ", write" : ", read"), "floors", target,
            [=](const floor_meter& meter) {
                const timed_run run = meter.run(load.scenario(meter, writes), "--report out.json");
                const json report = json::parse(meter.folder().text("out.json"));
                const double pulses = load.count_pulses != nullptr ? load.count_pulses(report) : 0;
                return reading{run, handshakes(report, load.width), pulses};
            }};
}

figure with_waveform(pin_load load) {
    load.blocks /= 2;
    return {"vcd: " + load.name + ", read", "times the run without", 2,
            [=](const floor_meter& meter) {
                const json scenario = load.scenario(meter, false);
                const timed_run traced = meter.run(scenario, "--vcd out.vcd");
                std::filesystem::remove(meter.folder() / "out.vcd");
                return reading::against(traced, meter.run(scenario));
            }};
}

figure with_seven_targets(const pin_load& load) {
    pin_load crowded = load;
    for (unsigned id = 1; id < 7; ++id) {
        crowded.system["targets"].push_back(
            {{"model", load.system["targets"][0]["model"]}, {"id", id}});
    }
    return {"seven targets: " + load.name + ", read", "times the run with one", 1.1,
            [=](const floor_meter& meter) {
                return reading::against(meter.run(crowded.scenario(meter, false)),
                                        meter.run(load.scenario(meter, false)));
            }};
}

}  // namespace

std::vector<figure> pin_figures() {
    constexpr double target = 2.5;
    const json image{{"image", "data.img"}};
    const pin_load st506{"ST506", test::shugart_system(image), 512, st506_pulses};
    const pin_load wren{"WREN", test::wren_system(image), 512, wren_cycles};

    // At an interleave of 1, a 1610-3 writes one sector a revolution.
    pin_load interleaved = st506;
    interleaved.system["targets"][0]["drives"][0]["interleave"] = 2;
    pin_load chain = wren;
    chain.name = "WREN and two idle drives";
    for (int idle = 0; idle < 2; ++idle) {
        chain.system["targets"][0]["drives"].push_back({{"model", "wren-9415-32"}});
    }

    const json plain_host{{"disconnect", true}};
    const json slow_host{{"disconnect", true}, {"sync", {{"period_ns", 300}, {"offset", 1}}}};
    const pin_load async{"SCSI asynchronous", scsi_system("scsi1", plain_host, "wren-iv"), 2048};
    const pin_load sync{"SCSI synchronous", scsi_system("scsi1", slow_host, "wren-iv"), 1024};
    const pin_load fast{"SCSI fast", scsi_system("scsi2", fast_host(false), "cfp2105s"), 2048};
    const pin_load wide{"SCSI fast wide", scsi_system("scsi2", fast_host(true), "cfp2105w"), 4096,
                        nullptr, 2};

    std::vector<figure> all{over_floor(st506, false, target), over_floor(interleaved, true, {}),
                            over_floor(wren, false, target),  over_floor(wren, true, {}),
                            over_floor(chain, false, {}),     over_floor(chain, true, {})};
    for (const pin_load& load : {async, sync, fast, wide}) {
        all.push_back(over_floor(load, false, target));
        all.push_back(over_floor(load, true, target));
    }
    for (const pin_load& load : {st506, wren, async, fast, wide}) {
        all.push_back(with_waveform(load));
    }
    for (const pin_load& load : {async, fast}) {
        all.push_back(with_seven_targets(load));
    }
    return all;
}

}  // namespace platter::bench
