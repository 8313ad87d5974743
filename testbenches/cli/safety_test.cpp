// Nothing that a user has is lost: not to a slip of a name, a signal or a full disk.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

class Safety : public testing::Test {
protected:
    Safety() { folder.write("disk.img", image); }

    void write_scenario(const char* steps) {
        folder.write("run.json", json{{"system", system}, {"steps", json::parse(steps)}}.dump());
    }

    scratch_folder folder;
    bytes image = random_bytes(4096);
    json system = shugart_system({{"image", "disk.img"}, {"save", "disk.img"}});
};

TEST_F(Safety, SavesOverTheImageOnlyWhenAsked) {
    write_scenario(R"([{"write": {"lba": 0, "data": "55"}}])");
    EXPECT_EQ(folder.run("platter run run.json --level tlm").status, 0);
    const bytes saved = folder.data("disk.img");
    EXPECT_EQ(saved.size(), 306 * 4 * 17 * 512);
    EXPECT_EQ(saved[0], 0x55);
    EXPECT_EQ(saved[4095], image[4095]);
}

TEST_F(Safety, RefusesAnyOtherOutputThatNamesAnImage) {
    write_scenario(R"([{"read": {"lba": 0}}])");
    folder.run("ln -s disk.img soft; ln disk.img hard");
    for (const char* option :
         {"--vcd disk.img", "--vcd hard", "--report soft", "--junit run.json"}) {
        EXPECT_EQ(folder.run(std::string("platter run run.json ") + option).status, 2) << option;
    }
    write_scenario(R"([{"read": {"lba": 0, "file": "./disk.img"}}])");
    EXPECT_EQ(folder.run("platter run run.json").status, 2);
    system["targets"][0]["drives"].push_back({{"model", "st412"}, {"save", "disk.img"}});
    write_scenario(R"([{"read": {"lba": 0}}])");
    EXPECT_EQ(folder.run("platter run run.json").status, 2);
    EXPECT_EQ(folder.data("disk.img"), image);
}

TEST_F(Safety, KeepsTheImageOnCtrlC) {
    write_scenario(R"([{"write": {"lba": 0, "data": "55"}}, {"format": {}}, {"format": {}}])");
    const auto outcome = folder.run(
        "platter run run.json --vcd out.vcd --report out.json & "
        "while [ ! -s out.vcd ] && kill -0 $!; do sleep 0.02; done; kill -INT $!; wait $!");
    EXPECT_EQ(outcome.status, 130);
    EXPECT_THAT(outcome.output, HasSubstr("no image was saved"));
    EXPECT_EQ(json::parse(folder.text("out.json"))["passed"], false);
    EXPECT_EQ(folder.data("disk.img"), image);
}

TEST_F(Safety, KeepsTheImageWhenThereIsNoRoomToSave) {
    write_scenario(R"([{"write": {"lba": 0, "data": "55"}}])");
    const auto outcome =
        folder.run("ulimit -f 100; platter run run.json --level tlm --report out.json");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.output, HasSubstr("disk.img: cannot write"));
    EXPECT_EQ(folder.data("disk.img"), image);
    EXPECT_EQ(folder.run("ls -A").output, "disk.img\nout.json\nrun.json\n");
}

TEST_F(Safety, ReportsAWaveformThatWasCutShort) {
    const auto outcome = folder.run("ulimit -f 100; platter run first-sector --vcd out.vcd");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.output, HasSubstr("out.vcd: the waveform is cut short"));
}

}  // namespace
}  // namespace platter::test
