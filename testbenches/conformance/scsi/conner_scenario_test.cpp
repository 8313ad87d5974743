// The Conner as a user of the platter command meets it.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::scsi_tests {
namespace {

test::json conner_scenario(const char* target, const char* steps) {
    test::json system = test::json::parse(
        R"({"bus": "scsi2", "hosts": [{"disconnect": true, "wide": true, "sync": {"period_ns": 100, "offset": 15}}]})");
    system["targets"] = test::json::array({test::json::parse(target)});
    return {{"system", system}, {"steps", test::json::parse(steps)}};
}

TEST(ConnerScenarios, TheShippedOneHasSixteenLinesAndReportsItsEnergy) {
    const test::scratch_folder folder;
    const auto run = test::run_and_report(folder, "platter run scsi2-tagged-queue --vcd run.vcd");
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_THAT(folder.text("run.vcd"), testing::ContainsRegex("wire 16 [^ ]+ db_n"));
    EXPECT_THAT(folder.text("run.vcd"), testing::HasSubstr("dbp1_n"));
    EXPECT_EQ(run.report["commands"].back()["cdb"], "28 00 00 08 00 00 00 00 04 00");
    double total = 0;
    for (const test::json& mode : run.report.at("power")) {
        total += mode["time_ns"].get<double>();
    }
    EXPECT_NEAR(total, run.report["sim_time_ns"].get<double>(), 6);
}

TEST(ConnerScenarios, FaultsAndCachedWritesReachTheSavedImage) {
    const test::scratch_folder folder;
    const auto run = test::run_scenario(
        folder,
        conner_scenario(
            R"({"model": "cfp2105e", "id": 9, "save": "out.img", "saved_pages": "08 0a 04 00 00 00 00 00 00 00 00 00"})",
            R"([
        {"fault": {"kind": "error_burst", "lba": 3, "bits": 200, "channel_bits": true}},
        {"read": {"lba": 3}, "expect": {"status": 2}},
        {"write": {"lba": 8, "data": "aa"}}, {"write": {"lba": 9, "data": "aa"}},
        {"fault": {"kind": "power_loss", "lasts": "1ms"}}, {"wait": "2ms"}, {"reset": true},
        {"write": {"lba": 0, "data": "bb"}}, {"write": {"lba": 1, "data": "bb"}}])"));
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_EQ(folder.run("for n in 8 9 1; do od -An -tx1 -j$((n * 512)) -N1 out.img; done").output,
              " aa\n 00\n bb\n");
    EXPECT_EQ(folder.run("stat -c %s out.img").output, "2147483648\n");
    EXPECT_LT(std::stoi(folder.run("du -k out.img").output), 100);
}

TEST(ConnerScenarios, AStallForWantOfASenseSaysSo) {
    const auto run =
        test::run_scenario(test::scratch_folder(), conner_scenario(R"({"model": "cfp2105w"})", R"([
        {"read": {"lba": 0}},
        {"parallel": [{"cdb": "2b 00 00 30 00 00 00 00 00 00", "tag": "ordered"},
                      {"cdb": "28 00 7f 00 00 00 00 00 01 00", "tag": "ordered"},
                      {"cdb": "28 00 00 00 00 00 00 00 01 00", "tag": "ordered"}]}])"),
                           "--level tlm");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.output, testing::HasSubstr("contingent allegiance"));
}

TEST(ConnerScenarios, AnExt2FileSystemSurvivesACopy) {
    const test::scratch_folder folder;
    folder.write("payload", test::random_bytes(300'000));
    ASSERT_EQ(folder
                  .run("mkdir tree && mv payload tree && truncate -s 2G big.img && /sbin/mkfs.ext2 "
                       "-q -d tree fs.img 4M")
                  .status,
              0);
    const auto run = test::run_scenario(
        folder, conner_scenario(R"({"model": "cfp2105w", "image": "big.img"})", R"([
        {"write": {"lba": 4000000, "file": "fs.img"}},
        {"read": {"lba": 4000000, "blocks": 8192, "file": "back.img"}}])"),
        "--level tlm");
    ASSERT_EQ(run.status, 0) << run.output;
    const auto check = folder.run("cmp fs.img back.img && /sbin/e2fsck -fn back.img");
    EXPECT_EQ(check.status, 0) << check.output;
}

}  // namespace
}  // namespace platter::scsi_tests
