// Which command is which: its LUN, its tag and its phases, in a run and in that run's capture.
#include "page_fixture.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class CommandIdentity : public Page {
protected:
    /// For each command, its own phases as "NAME: text".
    static std::vector<std::vector<std::string>> own_phases(const json& page) {
        const std::vector<json> phases = rows(page["timeline"]["phases"], phase_cells);
        std::vector<std::vector<std::string>> all;
        std::set<std::size_t> owned;
        for (const json& command : rows(page["timeline"]["commands"], command_cells)) {
            const std::vector<std::size_t> runs = command.back();
            std::vector<std::string>& own = all.emplace_back();
            for (std::size_t run = 0; run < runs.size(); run += 2) {
                for (std::size_t i = runs[run]; i < runs[run] + runs[run + 1]; ++i) {
                    EXPECT_TRUE(owned.insert(i).second) << "phase " << i << " has two owners";
                    own.push_back(word(page, phases.at(i)[2]) + ": " + word(page, phases[i][3]));
                }
            }
        }
        EXPECT_EQ(owned.size(), phases.size());
        return all;
    }

    /// What a command's phases hold must be what its host, which knows nothing of them, reported.
    static void expect_phases_to_fit(const json& page) {
        const std::vector<json> commands = rows(page["timeline"]["commands"], command_cells);
        const auto phases = own_phases(page);
        ASSERT_GT(commands.size(), 3);
        for (std::size_t i = 0; i < commands.size(); ++i) {
            const json& command = commands[i];
            std::size_t moved = 0;
            for (const std::string& phase : phases[i]) {
                if (phase.rfind("DATA", 0) == 0) {
                    moved += std::stoul(phase.substr(phase.find(':') + 1));
                } else if (phase.find(" TAG ") != std::string::npos) {
                    EXPECT_THAT(phase + ",", HasSubstr(" TAG " + command[16].dump() + ",")) << i;
                } else if (phase.rfind("RESELECTION", 0) == 0) {
                    EXPECT_THAT(phase,
                                HasSubstr(command[4].dump() + " calls " + command[3].dump()));
                }
            }
            // A wide transfer may end in half a word.
            EXPECT_NEAR(static_cast<double>(moved), command[11], 1) << i;
            EXPECT_THAT(phases[i], testing::Contains("COMMAND: " + word(page, command[6])).Times(1))
                << i;
            EXPECT_THAT(phases[i], testing::Contains(testing::StartsWith("STATUS")).Times(1)) << i;
        }
    }

    static json two_hosts() {
        return json::parse(R"({"bus": "scsi2", "cable": {"delay_ns": 30},
            "hosts": [{"id": 7, "disconnect": true}, {"id": 6, "disconnect": true}],
            "targets": [{"model": "cfp2105s"}, {"model": "wren-iv", "id": 1}]})");
    }
};

TEST_F(CommandIdentity, EachPhaseIsOneCommandsOwnUnderTagsAndTwoHosts) {
    const std::string name = scenario(two_hosts(), R"([
        {"random": {"commands": 80, "depth": 8, "max_blocks": 2, "fault_rate": 0}}])");
    expect_phases_to_fit(page_of("run --level tlm " + name));
    expect_phases_to_fit(page_of("run --vcd run.vcd " + name));
    expect_phases_to_fit(page_of("check run.vcd --bus scsi2 --profile " + name));
}

TEST_F(CommandIdentity, LinkedCommandsShareAConnectionButNoPhase) {
    const std::string name = scenario(two_hosts(), R"([{"cdb": "03 00 00 00 12 00"},
        {"cdb": "00 00 00 00 00 01"}, {"cdb": "12 00 00 00 24 01"}, {"cdb": "08 01 00 00 01 00"}])");
    expect_phases_to_fit(page_of("run --level tlm " + name));
    expect_phases_to_fit(page_of("run --vcd run.vcd " + name));
    expect_phases_to_fit(page_of("check run.vcd --bus scsi2"));
}

TEST_F(CommandIdentity, ACaptureWithoutBsyAndSelStillGivesEachCommandItsPhases) {
    record("scsi2-tagged-queue");
    folder.write("map.json", R"({"bsy_n": null, "sel_n": null})");
    expect_phases_to_fit(page_of("check run.vcd --bus scsi2 --map map.json"));
}

TEST_F(CommandIdentity, ACaptureThatEndsInAReselectionGivesItToItsCommand) {
    std::int64_t cut = 0;
    const json whole = record("scsi2-tagged-queue");
    for (const json& phase : whole["phases"]) {
        cut =
            phase["meaning"] == "IDENTIFY, SIMPLE TAG" ? phase["end_ns"].get<std::int64_t>() : cut;
    }
    record("scsi2-tagged-queue", fmt::format("--vcd-to {}ns", cut));
    EXPECT_THAT(own_phases(page_of("check run.vcd --bus scsi2")).back().back(),
                testing::StartsWith("MESSAGE IN: IDENTIFY LUN 0, SIMPLE TAG"));
}

TEST_F(CommandIdentity, AnUnansweredSelectionOrReselectionIsItsCommandsOwn) {
    const auto phases = own_phases(page_of("run " + scenario(two_hosts(), R"([
        {"cdb": "03 00 00 00 12 00"}, {"cdb": "00 00 00 00 00 00", "target": 3},
        {"cdb": "08 03 0d 40 01 00", "missteps": [{"kind": "ignore_reselection"}]},
        {"wait": "1ms"}])")));
    ASSERT_EQ(phases.size(), 3);
    EXPECT_THAT(phases[1],
                ElementsAre("ARBITRATION: ID 7", "SELECTION: 7 calls 3, with ATN, unanswered"));
    EXPECT_EQ(phases[2].back(), "RESELECTION: 0 calls 7, unanswered");
}

TEST_F(CommandIdentity, TheReportAndTheListingGiveTheLunAndAnyTag) {
    const json run = record(scenario(two_hosts(), R"([{"cdb": "03 00 00 00 12 00"},
        {"cdb": "12 00 00 00 24 00", "lun": 3},
        {"cdb": "12 40 00 00 24 00", "messages_out": ""},
        {"cdb": "00 00 00 00 00 00", "messages_out": "c0 20 2a"},
        {"cdb": "12 00 00 00 24 00", "messages_out": "c0 20 07", "target": 1}])"));
    const run_outcome capture = check("run.vcd --bus scsi2");
    for (const json& report : {run, capture.report}) {
        EXPECT_THAT(column(report["commands"], "lun"), ElementsAre(0, 3, 2, 0, 0));
        // The WREN IV rejects its tag.
        EXPECT_THAT(column(report["commands"], "tag"),
                    ElementsAre(nullptr, nullptr, nullptr, 42, nullptr));
    }
    EXPECT_THAT(capture.output, HasSubstr("7 to 0  LUN 3  INQUIRY"));
    EXPECT_THAT(capture.output, HasSubstr("7 to 0  LUN 0, tag 42  TEST UNIT READY"));
}

}  // namespace
}  // namespace platter::test
