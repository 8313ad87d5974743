// The `random` step and the coverage, where a device is RTL.
#include "cosim_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

std::uint64_t hits_of(const run_outcome& outcome, const std::string& name) {
    for (const json& point : outcome.report.at("coverage")) {
        if (point["name"] == name) {
            return point["hits"];
        }
    }
    return 0;
}

TEST(RandomTraffic, FindsTheSizeOfAnRtlTargetAndPassesIt) {
    const scratch_folder folder;
    json scenario = rtl_json("scsi_ramdisk", ".json");
    scenario["steps"] = json::parse(R"([{"random": {"commands": 24, "max_blocks": 1,
        "weights": {"read": 2, "write": 2, "other": 1, "illegal": 1},
        "fault_rate": 0.4, "faults": {"parity_error": 3, "abort": 1, "reset": 1}}}])");
    folder.write("run.json", scenario.dump());
    const run_outcome outcome = run_rtl(folder, "scsi_ramdisk", "run.json");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_GT(hits_of(outcome, "scsi1-disk 25h READ CAPACITY"), 0);
    EXPECT_GT(hits_of(outcome, "scsi1-disk key Bh aborted command"), 0);
}

TEST(RandomTraffic, IsRefusedWhereTheHostIsRtlWhoseOwnTrafficIsCounted) {
    const scratch_folder folder;
    const run_outcome outcome = run_rtl(folder, "scsi_host", rtl_file("scsi_host", ".json"));
    EXPECT_EQ(hits_of(outcome, "scsi STATUS to MESSAGE IN"), outcome.report["commands"].size());
    json scenario = rtl_json("scsi_host", ".json");
    scenario["steps"] = json::parse(R"([{"random": {}}])");
    folder.write("run.json", scenario.dump());
    EXPECT_THAT(run_rtl(folder, "scsi_host", "run.json").output,
                testing::HasSubstr("the host is RTL"));
}

}  // namespace
}  // namespace platter::test
