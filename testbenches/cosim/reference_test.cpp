// The reference RTL passes at every corner, and each of its bugs is caught by the right rule.
#include "cosim_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

class ReferenceRtl : public testing::TestWithParam<std::tuple<const char*, const char*>> {};

INSTANTIATE_TEST_SUITE_P(, ReferenceRtl,
                         testing::Combine(testing::Values("scsi_host", "scsi_ramdisk",
                                                          "st506_emulator", "wren_sector",
                                                          "sasi_probe"),
                                          testing::Values("min", "typical", "max", "random")),
                         [](const auto& chosen) {
                             return std::string(std::get<0>(chosen.param)) + "_" +
                                    std::get<1>(chosen.param);
                         });

TEST_P(ReferenceRtl, Passes) {
    const auto [design, corner] = GetParam();
    if (is_sanitized && corner != std::string("typical")) {
        GTEST_SKIP() << "one corner is enough for the sanitizers";
    }
    const scratch_folder folder;
    const run_outcome outcome =
        run_rtl(folder, design, rtl_file(design, ".json") + " --corner " + corner);
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_EQ(outcome.report["violations"], json::array());
}

TEST(RtlHost, HasItsCommandsDecodedFromTheBus) {
    const scratch_folder folder;
    const json commands =
        run_rtl(folder, "scsi_host", rtl_file("scsi_host", ".json")).report["commands"];
    ASSERT_FALSE(commands.empty());
    for (const json& command : commands) {
        EXPECT_EQ(command["host"], 7);
        EXPECT_NE(command["cdb"], "");
        EXPECT_FALSE(command.contains("step"));
    }
    EXPECT_EQ(commands.back()["status"], 0);
}

TEST(RtlTarget, TakesTheCommandsOfATestbenchsDriver) {
    const scratch_folder folder;
    json scenario = rtl_json("scsi_ramdisk", ".json");
    scenario["steps"] = json::parse(R"([{"wait": "1us"}])");
    folder.write("run.json", scenario.dump());
    const run_outcome outcome = run_rtl(folder, "scsi_ramdisk_driver", "run.json");
    ASSERT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_EQ(outcome.report["commands"].back()["cdb"], "03 00 00 00 12 00");
}

struct rtl_bug {
    const char* design;
    int number;
    const char* rule;
};

class RtlBug : public testing::TestWithParam<rtl_bug> {
protected:
    void SetUp() override {
        if (is_sanitized) {
            GTEST_SKIP() << "the designs with bugs are not built under the sanitizers";
        }
    }

    run_outcome run(const char* corner) {
        const rtl_bug& bug = GetParam();
        return run_rtl(folder, std::string(bug.design) + "_bug" + std::to_string(bug.number),
                       rtl_file(bug.design, ".json") + " --corner " + corner);
    }

    scratch_folder folder;
};

INSTANTIATE_TEST_SUITE_P(, RtlBug,
                         testing::ValuesIn(std::vector<rtl_bug>{
                             {"scsi_host", 1, "scsi.data_setup"},
                             {"scsi_host", 2, "scsi.arbitration_delay"},
                             {"scsi_host", 3, "scsi.parity"},
                             {"scsi_host", 4, "scsi.selection_settle"},
                             {"scsi_ramdisk", 1, "scsi.data_setup"},
                             {"scsi_ramdisk", 2, "scsi.bus_settle_delay"},
                             {"scsi_ramdisk", 3, "scsi.bus_turnaround"},
                             {"scsi_ramdisk", 4, "scsi.unexpected_bus_free"},
                             {"st506_emulator", 1, "st506.read_pulse_width"},
                             {"st506_emulator", 2, "st506.outputs_gated"},
                             {"st506_emulator", 3, "st506.index_width"},
                             {"st506_emulator", 4, "st506.seek_complete_drop"},
                             {"wren_sector", 1, "wren.read_to_write"},
                             {"wren_sector", 2, "wren.write_pad"},
                             {"wren_sector", 3, "wren.read_across_splice"},
                             {"wren_sector", 4, "wren.write_data_setup"},
                         }),
                         [](const auto& chosen) {
                             return std::string(chosen.param.design) + "_" +
                                    std::to_string(chosen.param.number);
                         });

TEST_P(RtlBug, IsCaughtAndBlamedOnTheRtl) {
    const rtl_bug& bug = GetParam();
    const bool hides_when_typical = bug.rule == std::string("st506.seek_complete_drop");
    if (hides_when_typical) {
        EXPECT_EQ(run("typical").status, 0);
    }
    const run_outcome outcome = run(hides_when_typical ? "min" : "typical");
    EXPECT_EQ(outcome.status, 1) << outcome.output;
    const json& found = outcome.report["violations"];
    const auto caught = std::find_if(found.begin(), found.end(),
                                     [&](const json& each) { return each["rule"] == bug.rule; });
    ASSERT_NE(caught, found.end()) << outcome.output;
    EXPECT_EQ((*caught)["device"], std::string(bug.design) + " (your RTL)");
}

TEST(WrenSectorRtl, WritesWhatOurOwnControllerReads) {
    const scratch_folder folder;
    json scenario = rtl_json("wren_sector", ".json");
    json& drive = scenario["system"]["targets"][0]["drives"][0];
    drive["model"] =
        write_drive(folder, "wren-9415-19", {{"cylinders", 4}, {"primary_cylinders", 2}});
    drive["save"] = "disk.img";
    folder.write("rtl.json", scenario.dump());
    const run_outcome outcome = run_rtl(folder, "wren_sector", "rtl.json");
    ASSERT_EQ(outcome.status, 0) << outcome.output;
    const bytes disk = folder.data("disk.img");
    for (std::size_t i = 0; i < 1024; ++i) {
        ASSERT_EQ(disk.at(i), i < 512 ? i % 256 : 0) << i;
    }
}

}  // namespace
}  // namespace platter::test
