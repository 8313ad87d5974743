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

}  // namespace
}  // namespace platter::bench

int sc_main(int argc, char** argv) {
    std::vector<platter::bench::workload> all;
    platter::bench::add_shugart_workloads(all);

    const std::string wanted = argc > 1 ? argv[1] : "";
    all.erase(std::remove_if(
                  all.begin(), all.end(),
                  [&](const auto& load) { return load.name.find(wanted) == std::string::npos; }),
              all.end());
    return platter::bench::print_floor_table(all) ? 0 : 1;
}
