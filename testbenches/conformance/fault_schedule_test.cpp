// When faults begin and end, with many armed at once.
#include <platter/core/fault.h>

#include "support/scenario_runs.h"
#include "support/simulation.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

class FaultSchedule : public testing::Test {
protected:
    fault named(const std::string& name) {
        return [this, name](bool active) { log += (active ? "+" : "-") + name; };
    }
    std::string taken() { return std::exchange(log, ""); }

    fault_injector injector{"injector"};
    std::string log;
};

TEST_F(FaultSchedule, WaitsForItsCommandThenItsBlockThenItsTime) {
    fault_schedule when;
    when.at_command = 2;
    when.at_block = {1, 5};
    when.after = 3ms;
    when.lasts = 2ms;
    injector.inject(named("a"), when);
    simulate([&] {
        injector.note_command();
        injector.note_block({1, 5});
        injector.note_command();
        injector.note_block({0, 5});
        EXPECT_EQ(injector.next_change(), never);
        injector.note_block({1, 5});
        EXPECT_EQ(injector.next_change(), now() + 3ms);
        pause_for(4ms);
        EXPECT_EQ(taken(), "+a");
        pause_for(2ms);
        EXPECT_EQ(taken(), "-a");
        EXPECT_EQ(injector.next_change(), never);
    });
}

TEST_F(FaultSchedule, ThoseOfOneInstantActInTheOrderOfInjectionAndMayInjectMore) {
    simulate([&] {
        fault_schedule second;
        second.at_command = 2;
        injector.inject([&](bool /*active*/) { injector.inject(named("c")); }, second);
        injector.inject(named("a"), second);
        injector.note_command();
        fault_schedule next;
        next.at_command = 1;
        injector.inject(named("b"), next);
        injector.note_command();
        EXPECT_EQ(taken(), "+a+b+c");
    });
}

TEST_F(FaultSchedule, EachOf10000EndsAfterItsOwnReads) {
    simulate([&] {
        for (std::uint32_t lba = 0; lba < 10'000; ++lba) {
            fault_schedule when;
            when.reads = {{0, lba}, 2, lba % 2 == 0};
            injector.inject(named(std::to_string(lba)), when);
        }
        taken();
        for (const std::uint32_t lba : {77, 78, 78, 78, 77}) {
            injector.note_attempt({0, lba}, true);
            injector.note_attempt({1, lba}, false);
        }
        EXPECT_EQ(taken(), "-78");
        injector.note_attempt({0, 77}, false);
        EXPECT_EQ(taken(), "");
        injector.note_attempt({0, 77}, false);
        EXPECT_EQ(taken(), "-77");
    });
}

TEST(ManyMediumFaults, EachSpoilsOnlyItsOwnBlockOnEveryKindOfDrive) {
    const json conner =
        json::parse(R"({"bus": "scsi2", "hosts": [{}], "targets": [{"model": "cfp2105s"}]})");
    for (const auto& [system, spot] :
         {std::pair{shugart_system(), json{{"kind", "missing_data_mark"}}},
          {wren_system(), json{{"kind", "missing_data_mark"}}},
          {json("wren-iv"), json{{"kind", "medium_error"}}},
          {conner, json{{"kind", "error_burst"}, {"bits", 900}}}}) {
        json steps = json::array({{{"read", {{"lba", 1}}}}});
        for (unsigned lba = 0; lba < 600; lba += 3) {
            json& added = steps.emplace_back(json{{"fault", spot}})["fault"];
            added["lba"] = lba;
            if (lba % 2 != 0) {
                added["lasts"] = "1ms";
            }
        }
        steps.push_back({{"wait", "2ms"}});
        for (unsigned lba = 0; lba < 600; lba += 7) {
            steps.push_back(
                {{"read", {{"lba", lba}}}, {"expect", {{"status", lba % 6 == 0 ? 2 : 0}}}});
        }
        const scratch_folder folder;
        const run_outcome outcome =
            run_scenario(folder, {{"system", system}, {"steps", steps}}, "--level tlm");
        EXPECT_EQ(outcome.status, 0) << system << outcome.output;
    }
}

}  // namespace
}  // namespace platter::test
