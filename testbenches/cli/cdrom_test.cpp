// The example CD-ROM: a user's model, named in a scenario, and judged by outside tools.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Cdrom : public testing::Test {
protected:
    void SetUp() override {
        folder.run("mkdir -p tree/sub");
        folder.write("tree/sub/data.bin", file);
        ASSERT_EQ(folder.run("genisoimage -quiet -no-pad -V TESTDISC -o disc.iso tree").status, 0);
        sectors = folder.data("disc.iso").size() / 2048;
    }

    run_outcome run(const std::string& steps, const std::string& options = "--level tlm") const {
        folder.write("run.json", R"({"system": {"bus": "scsi2",
            "hosts": [{"id": 7, "disconnect": true, "sync": {"period_ns": 100, "offset": 8}}],
            "targets": [)" + drive.dump() +
                                     R"(, {"model": "wren-iv", "id": 1}]}, "steps": [)" + steps +
                                     "]}");
        return run_and_report(folder, "platter_example_cdrom run run.json " + options);
    }

    scratch_folder folder;
    bytes file = random_bytes(50'000);
    std::size_t sectors = 0;
    json drive{{"model", "CDROM"}, {"id", 3}, {"iso", "disc.iso"}};
};

TEST_F(Cdrom, ReadsBackAFileSystemAtBothLevels) {
    const std::string steps =
        R"({"parallel": [{"read": {"lba": 0, "file": "back.iso", "blocks": )" +
        std::to_string(sectors) + R"(}}, {"read": {"lba": 9000, "target": 1}}]})";
    const run_outcome quick = run(steps);
    const run_outcome exact = run(steps, "--level pins --vcd run.vcd");
    ASSERT_EQ(exact.status, 0) << exact.output;
    EXPECT_EQ(difference_between(quick.report, exact.report), "");
    EXPECT_THAT(folder.run("isoinfo -d -i back.iso").output, HasSubstr("Volume id: TESTDISC"));
    folder.run("isoinfo -i back.iso -x '/SUB/DATA.BIN;1' > data.bin");
    EXPECT_EQ(folder.data("data.bin"), file);
    const auto checked =
        folder.run("platter_example_cdrom check run.vcd --bus scsi2 --profile run.json --quiet");
    EXPECT_EQ(checked.status, 0) << checked.output;
}

TEST_F(Cdrom, SaysWhatItIsAndWhyItRefuses) {
    const run_outcome outcome = run(R"(
        {"cdb": "12 00 00 00 ff 00", "data_in_file": "inquiry"},
        {"cdb": "00 00 00 00 00 00", "expect": {"status": 2}},
        {"cdb": "43 02 00 00 00 00 01 00 0c 00", "expect": {"data_in": "00 12 01 01 00 14 01 00 00 00 02 00"}},
        {"cdb": "1e 00 00 00 01 00"},
        {"cdb": "1b 00 00 00 02 00", "expect": {"status": 2}},
        {"cdb": "03 00 00 00 12 00", "data_in_file": "locked"},
        {"cdb": "1e 00 00 00 00 00"},
        {"cdb": "1b 00 00 00 02 00", "expect": {"status": 0}},
        {"cdb": "25 00 00 00 00 00 00 00 00 00", "expect": {"status": 2}},
        {"cdb": "03 00 00 00 12 00", "data_in_file": "empty"})");
    ASSERT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_THAT(folder.run("sg_inq --raw --inhex=inquiry").output,
                AllOf(HasSubstr("cd/dvd"), HasSubstr("RMB=1"), HasSubstr("Sync=1"),
                      HasSubstr("EXAMPLE CD-ROM")));
    EXPECT_THAT(folder.run("sg_decode_sense -b locked").output,
                HasSubstr("Medium removal prevented"));
    EXPECT_THAT(folder.run("sg_decode_sense -b empty").output, HasSubstr("Medium not present"));
}

TEST_F(Cdrom, ItsKeysAreCheckedAndItsImageIsGuarded) {
    EXPECT_THAT(run("", "--junit disc.iso").output,
                HasSubstr("disc.iso: this is a drive's image too"));
    folder.run("platter run first-sector --vcd a.vcd");
    EXPECT_THAT(
        folder
            .run("platter_example_cdrom check a.vcd --bus sasi --profile run.json --junit disc.iso")
            .output,
        HasSubstr("disc.iso: this is"));
    const json sound = drive;
    for (const auto& [change, message] :
         {std::pair{R"({"sped": 2})",
                    R"(targets[0].sped: unknown key "sped"; did you mean "speed"?)"},
          {R"({"speed": 0})", "targets[0].speed: 0 is out of range"},
          {R"({"iso": "no.iso"})", "targets[0].iso: no.iso: cannot read"},
          {R"({"iso": "run.json"})", "one or more sectors"},
          {R"({"model": "cdrum"})", "did you mean \"cdrom\"?"}}) {
        drive = sound;
        drive.merge_patch(json::parse(change));
        const run_outcome outcome = run("");
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.output, HasSubstr(message));
    }
}

}  // namespace
}  // namespace platter::test
