// The conformance suite passes good targets, and says what is wrong with a bad one.
#include "cosim_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> requirements_that(const run_outcome& outcome, const std::string& result) {
    std::vector<std::string> ids;
    for (const json& tried : outcome.report.at("requirements")) {
        if (tried["result"] == result) {
            ids.push_back(tried["id"]);
        }
    }
    return ids;
}

TEST(ConformanceSuite, PassesEveryTargetOfOurs) {
    const scratch_folder folder;
    for (const json& target : json::parse(R"([
             {"model": "shugart-1610-3", "sector_bytes": 256, "drives": [{"model": "st225"}]},
             {"model": "wren-controller", "drives": [{"model": "wren-9415-32"}]},
             {"model": "wren-iv"}, {"model": "cfp2105s"}, {"model": "cfp2105w"},
             {"model": "cfp2105e"}])")) {
        const bool is_sasi = target.contains("drives");
        const json system{{"bus", is_sasi ? "sasi" : "scsi2"},
                          {"hosts", {{{"id", 7}, {"disconnect", !is_sasi}}}},
                          {"targets", json::array({target})}};
        const run_outcome outcome =
            run_scenario(folder, {{"system", system}, {"steps", {{{"conformance", true}}}}},
                         "--level tlm --corner max");
        EXPECT_EQ(outcome.status, 0) << outcome.output;
        EXPECT_GE(requirements_that(outcome, "passed").size(), is_sasi ? 9 : 21) << target;
    }
}

TEST(FullConformanceSuite, PassesTheRamDisk) {
    const scratch_folder folder;
    const run_outcome outcome = run_rtl(folder, "scsi_ramdisk", "conformance-scsi");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_EQ(requirements_that(outcome, "passed").size(), 22);
}

TEST(ConformanceSuite, NamesTheFailedRequirementsAndGoesOnAfterAHang) {
    const scratch_folder folder;
    const json steps = json::parse(R"([
        {"fault": {"kind": "medium_error", "lba": 200}},
        {"fault": {"kind": "lost_req", "phase": "data_out", "byte": 1000}},
        {"conformance": true}])");
    json scenario = rtl_json("scsi_ramdisk", ".json");
    scenario["steps"] = steps;
    scenario["waive"] = {"scsi.ack_assertion"};
    const run_outcome outcome = run_scenario(folder, scenario, "--junit out.xml");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(requirements_that(outcome, "failed"), ElementsAre("write_read", "length_zero"))
        << outcome.output;
    EXPECT_THAT(requirements_that(outcome, "skipped"), IsEmpty());
    EXPECT_THAT(outcome.output, testing::HasSubstr("0a 00 00 04 03 00 hung"));
    EXPECT_THAT(folder.text("out.xml"), testing::HasSubstr("step 2: length_zero"));
}

}  // namespace
}  // namespace platter::test
