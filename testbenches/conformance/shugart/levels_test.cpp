// The two levels are one device: the same bytes, status and times, for any scenario.
#include "support/property.h"
#include "support/scenario_runs.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace platter::test {
namespace {

json any_cdb(int lun, int lba) {
    const int opcode = any_of<int>({0x00, 0x01, 0x03, 0x05, 0x06, 0x07, 0x08, 0x08, 0x08, 0x09,
                                    0x0a, 0x0a, 0x0b, 0x0d, 0x0e, 0x0f, 0x10, 0x12, 0xe4, 0xe7});
    const int count = 1 + any_below(5);
    const int control = any_of<int>({0x00, 0x80, 0x80, 0xc0}) | any_of<int>({0, 0, 0x10, 0x20}) |
                        any_of<int>({0, 4, 5, 6});
    json step{
        {"cdb", fmt::format("{:02x}{:06x}{:02x}{:02x}", opcode, lun << 21 | lba, count, control)}};
    if (opcode == 0x0e) {
        step["data_out"] = fmt::format("{:06x}", any_below(200));
    } else {
        step["data_out_file"] = "data.bin";
    }
    return step;
}

json any_fault(int lba) {
    json fault = any_of<json>({
        {{"kind", "error_burst"}, {"lba", lba}, {"bits", 1 + any_below(12)}, {"reads", 2}},
        {{"kind", any_of<std::string>({"damaged_id", "missing_id_mark", "missing_data_mark"})},
         {"lba", lba}},
        {{"kind", "wrong_cylinder"}, {"cylinders", 1}},
        {{"kind", "speed_error"}, {"percent", (any_below(27) - 13) / 10.0}},
        {{"kind", any_of<std::string>({"no_index", "not_ready", "write_fault"})},
         {"lasts", fmt::format("{}us", 1 + any_below(30'000))}},
    });
    fault["after"] = fmt::format("{}us", any_below(3'000));
    return fault;
}

void add_any_step(json& steps) {
    const int lun = any_below(4) == 0 ? 1 : 0;
    const int lba = any_below(200);
    const json wait{{"wait", fmt::format("{}ns", any_below(17'000'000))}};
    switch (any_below(10)) {
        case 0: steps.push_back(wait); break;
        case 1: {
            const json reset{{"sequence", {wait, {{"reset", true}}}}};
            steps.push_back({{"parallel", {any_cdb(lun, lba), reset}}});
            break;
        }
        case 2:
        case 3:
            steps.push_back({{"fault", any_fault(lba)}, {"lun", lun}});
            steps.push_back({{"cdb", fmt::format("08{:06x}0106", lun << 21 | lba)}});
            break;
        default: steps.push_back(any_cdb(lun, lba));
    }
    steps.push_back({{"cdb", "03 00 00 00 00 00"}});
}

json any_scenario() {
    json system =
        shugart_system(json::object(), {{"sector_bytes", any_of<int>({256, 512})},
                                        {"reset", any_of<std::string>({"hardware", "software"})}});
    system["targets"][0]["drives"] = {{{"model", "st412"}, {"interleave", 1 + any_below(4)}},
                                      {{"model", "st225"}}};
    system["hosts"][0]["ack_delay_ns"] = any_of<int>({0, 0, 700, 2500});
    system["cable"] = {{"delay_ns", any_of<int>({0, 0, 30})}};
    json steps = json::array();
    for (int left = 2 + any_below(5); left > 0; --left) {
        add_any_step(steps);
    }
    return {{"system", system},
            {"steps", steps},
            {"seed", any_below(1000)},
            {"corner", any_of<std::string>({"min", "typical", "max", "random"})}};
}

void levels_agree() {
    const scratch_folder folder;
    folder.write("data.bin", random_bytes(4096));
    json scenario = any_scenario();
    RC_LOG() << scenario.dump();
    const run_outcome fast = run_scenario(folder, scenario, "--level tlm");
    RC_ASSERT(fast.status == 0);
    const auto [bus, cables] = any_of<std::pair<std::string, std::string>>(
        {{"pins", "pins"}, {"pins", "pins"}, {"pins", "tlm"}, {"tlm", "pins"}});
    scenario["system"]["level"] = bus;
    scenario["system"]["targets"][0]["cable_level"] = cables;
    // A fault may well break one of the drive's rules.
    const run_outcome exact =
        run_scenario(folder, scenario,
                     "--waive st506.index_period --waive st506.index_width --waive st506.track0");
    RC_LOG() << bus << " " << cables << "\n" << exact.output;
    RC_ASSERT(exact.status == 0);
    RC_ASSERT(difference_between(exact.report, fast.report) == std::string());
}

TEST(ShugartLevels, AgreeOnRandomScenarios) {
    EXPECT_TRUE(holds_for(12, levels_agree));
}

TEST(FullShugartLevels, AgreeOnManyRandomScenarios) {
    EXPECT_TRUE(holds_for(400, levels_agree));
}

}  // namespace
}  // namespace platter::test
