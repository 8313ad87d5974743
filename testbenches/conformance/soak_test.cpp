// A day of simulated time.
#include "scsi/bench.h"
#include "support/scenario_runs.h"

namespace platter::scsi_tests {
namespace {

using test::json;

json embedded_system(const char* bus, const char* model) {
    return {{"bus", bus},
            {"hosts", json::array({{{"disconnect", true}}})},
            {"targets", json::array({{{"model", model}}})}};
}

/// Reads one block before and after a day of random commands. Each read ends a fixed time after
/// that block has passed the heads.
void expect_exact_rotation(const json& system, std::int64_t rpm, unsigned commands) {
    const json probe{{"cdb", "08 00 00 05 01 00"}, {"expect", {{"status", 0}}}};
    const json traffic{
        {"commands", commands},
        {"max_wait", std::to_string(std::min(175'000'000 / commands, 10'000U)) + "ms"},
        {"max_blocks", 1},
        {"fault_rate", 0},
        {"first_lba", 1000},
        {"last_lba", 20'000}};
    const json day = json::array({{{"wait", "24h"}}, {{"random", traffic}}});
    const json prepare{{"read", {{"lba", 10'000}}}};
    const json steps = json::array({prepare, probe, {{"parallel", day}}, prepare, probe});
    const test::run_outcome run = test::run_scenario(
        test::scratch_folder(), {{"system", system}, {"steps", steps}}, "--level tlm");
    ASSERT_EQ(run.status, 0) << run.output;

    std::map<int, std::int64_t> ends;
    for (const json& command : run.report.at("commands")) {
        ends[command["step"].get<int>()] = command["end_ns"].get<std::int64_t>();
    }
    const std::int64_t apart = ends.at(4) - ends.at(1);
    constexpr std::int64_t minute_ns = 60'000'000'000;
    const std::int64_t turns = (apart * rpm + minute_ns / 2) / minute_ns;
    EXPECT_GE(turns, rpm * 60 * 24);
    // Each time is rounded to a nanosecond.
    EXPECT_LE(std::abs(apart - turns * minute_ns / rpm), 2) << system;
}

void soak_every_drive(unsigned commands) {
    expect_exact_rotation(test::shugart_system(), 3600, commands);
    expect_exact_rotation(test::wren_system(), 3600, commands);
    expect_exact_rotation(embedded_system("scsi1", "wren-iv"), 3600, commands);
    expect_exact_rotation(embedded_system("scsi2", "cfp2105s"), 5400, commands);
}

TEST(Soak, RotationIsExactAfterADay) {
    soak_every_drive(100);
}

TEST(FullSoak, RotationIsExactAfterADayOfTraffic) {
    soak_every_drive(50'000);
}

TEST(Soak, IdleDrivesAtTlmCostNoEvents) {
    bench wren({level::tlm});
    bench scsi2(conner(level::tlm));
    scsi2.run([&] {
        EXPECT_EQ(scsi2.send(read_of(0, 1)).status, 0);
        pause_for(1s);
        const auto before = sc_core::sc_delta_count();
        pause_for(1h);
        EXPECT_EQ(sc_core::sc_delta_count(), before + 1);
    });
}

}  // namespace
}  // namespace platter::scsi_tests
