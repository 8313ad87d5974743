// Wall time over the kernel's floor, with every link at pins and the checkers on.
// An argument keeps only the workloads whose names hold it.
#include "floor_meter.h"

#include <systemc>

namespace platter::bench {
namespace {

using test::json;

void add_shugart_workloads(std::vector<workload>& all) {
    const auto pulses = checks_of({"st506.read_pulse_width", "st506.write_pulse_width"});
    const auto add = [&](const char* name, const json& drive, const char* steps) {
        all.push_back({name,
                       {{"system", test::shugart_system(drive)}, {"steps", json::parse(steps)}},
                       pulses});
    };
    add("1610-3, read 1 MB", {{"image", "data.bin"}}, R"([{"read": {"lba": 0, "blocks": 2048}}])");
    add("1610-3, write 1 MB", {{"interleave", 2}},
        R"([{"write": {"lba": 0, "file": "data.bin"}}])");
}

void add_wren_iv_workloads(std::vector<workload>& all) {
    const auto add = [&](const char* name, const char* host, const char* steps) {
        const json drive{{"model", "wren-iv"}, {"image", "data.bin"}};
        const json system{{"bus", "scsi1"},
                          {"hosts", json::array({json::parse(host)})},
                          {"targets", json::array({drive})}};
        all.push_back({name, {{"system", system}, {"steps", json::parse(steps)}}, {}});
    };
    const char* plain = R"({"disconnect": true})";
    const char* sync = R"({"disconnect": true, "sync": {"period_ns": 300, "offset": 1}})";
    const char* read = R"([{"read": {"lba": 0, "blocks": 2048}}])";
    const char* write = R"([{"write": {"lba": 0, "file": "data.bin"}}])";
    add("WREN IV, read 1 MB", plain, read);
    add("WREN IV, write 1 MB", plain, write);
    add("WREN IV, sync read 1 MB", sync, read);
    add("WREN IV, sync write 1 MB", sync, write);
}

// Every drive's clock runs all the time, but the floor counts only one, and only during commands.
void add_wren_workloads(std::vector<workload>& all) {
    const auto cycles = [](const report& results) {
        duration busy{};
        for (const command_record& command : results.commands) {
            busy += command.outcome.end - command.outcome.start;
        }
        return std::chrono::duration<double>(busy).count() * 60 * 8 * 10'080;
    };
    const auto add = [&](const char* name, unsigned drives, const char* steps) {
        json system = test::wren_system({{"image", "data.bin"}});
        for (unsigned idle = 1; idle < drives; ++idle) {
            system["targets"][0]["drives"].push_back({{"model", "wren-9415-32"}});
        }
        all.push_back({name, {{"system", system}, {"steps", json::parse(steps)}}, cycles});
    };
    const char* const read = R"([{"read": {"lba": 0, "blocks": 2048}}])";
    const char* const write = R"([{"write": {"lba": 0, "file": "data.bin"}}])";
    add("WREN, read 1 MB", 1, read);
    add("WREN, write 1 MB", 1, write);
    add("WREN, read, 3 drives", 3, read);
    add("WREN, write, 3 drives", 3, write);
}

}  // namespace
}  // namespace platter::bench

int sc_main(int argc, char** argv) {
    std::vector<platter::bench::workload> all;
    platter::bench::add_shugart_workloads(all);
    platter::bench::add_wren_iv_workloads(all);
    platter::bench::add_wren_workloads(all);

    const std::string wanted = argc > 1 ? argv[1] : "";
    all.erase(std::remove_if(
                  all.begin(), all.end(),
                  [&](const auto& load) { return load.name.find(wanted) == std::string::npos; }),
              all.end());
    return platter::bench::print_floor_table(all) ? 0 : 1;
}
