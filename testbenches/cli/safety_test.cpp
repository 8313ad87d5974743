// Nothing that a user has is lost: not to a slip of a name, a signal or a full disk.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::AllOf;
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

TEST_F(Safety, NoCommandWritesOverAFileThatItOrItsProfileNames) {
    folder.write("system.json", system.dump());
    folder.write("run.json", R"({"system": "system.json", "log": "bus.log", "steps": [
        {"sequence": [{"write": {"lba": 0, "file": "data.bin"}}]}]})");
    folder.write("data.bin", "data");
    folder.write("bus.log", "log");
    folder.write("times.trace", "R - 0 1 0 0");
    const std::string configs = shell_word(source_folder() / "configs");
    ASSERT_EQ(folder
                  .run("platter run first-sector --vcd a.vcd --report a.json && cp " + configs +
                       "/drives/st412.json " + configs + "/formats/dec.json .")
                  .status,
              0);
    const std::string check = "platter check a.vcd --bus sasi --profile run.json --report ";
    const std::string convert =
        "platter image convert disk.img --drive st412.json --format dec.json ";
    for (const auto& [command, files] : std::initializer_list<std::pair<std::string, const char*>>{
             {check, "disk.img data.bin bus.log system.json run.json a.vcd"},
             {"platter run run.json --html ", "disk.img data.bin bus.log system.json"},
             {convert, "disk.img st412.json dec.json"},
             {"platter coverage a.json --report ", "a.json"},
             {"platter replay times.trace --drive generic-scsi --plot ", "times.trace"}}) {
        const auto outcome = folder.run(std::string("for file in ") + files + R"(; do
            cp $file kept; ln -f $file hard; ln -sf $file soft
            for name in $file "$PWD/./$file" hard soft; do
                )" + command + R"("$name" 2>&1 | grep -q 'name another file' || echo $name taken
            done
            cmp $file kept
        done)");
        EXPECT_EQ(outcome.output, "") << command;
    }
}

TEST_F(Safety, AStepCannotWriteOverAHardLinkToAnImage) {
    write_scenario(R"([{"read": {"lba": 0, "file": "hard"}}])");
    EXPECT_THAT(folder.run("ln disk.img hard; platter run run.json").output,
                HasSubstr("hard: this is a drive's image too"));
}

TEST_F(Safety, AFileThatAStepCannotWriteCostsOnlyItself) {
    write_scenario(
        R"([{"read": {"lba": 0, "file": "/dev/full"}}, {"write": {"lba": 0, "data": "55"}}])");
    const auto outcome = folder.run(
        "platter run run.json --level tlm --junit /dev/full --report out.json --html out.html");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.output, HasSubstr("steps[0]: /dev/full: cannot write"));
    EXPECT_EQ(folder.data("disk.img")[0], 0x55);
    EXPECT_EQ(json::parse(folder.text("out.json"))["passed"], false);
    EXPECT_THAT(folder.text("out.html"), HasSubstr("</html>"));
}

TEST_F(Safety, ALogOrAnInputThatFailsLeavesTheSaveAndTheReport) {
    folder.write("empty", "");
    for (const char* rest :
         {R"(], "log": "/dev/full")", R"(, {"write": {"lba": 1, "file": "empty"}}])"}) {
        folder.write("disk.img", image);
        folder.write("run.json", R"({"system": )" + system.dump() +
                                     R"(, "steps": [{"write": {"lba": 0, "data": "55"}})" + rest +
                                     "}");
        EXPECT_EQ(
            folder.run("rm -f out.json; platter run run.json --level tlm --report out.json").status,
            2);
        EXPECT_EQ(folder.data("disk.img")[0], 0x55) << rest;
        EXPECT_TRUE(exists(folder / "out.json")) << rest;
    }
}

TEST_F(Safety, WhatIsPrintedNeverEndsUpInAnotherFile) {
    ASSERT_EQ(folder.run("platter run first-sector --vcd open.vcd").status, 0);
    for (const std::string closed : {">&-", ">&- 2>&-", "<&- >&- 2>&-"}) {
        EXPECT_EQ(folder.run("platter run first-sector --vcd closed.vcd " + closed).status, 0);
        EXPECT_TRUE(folder.text("closed.vcd") == folder.text("open.vcd")) << closed;
    }
}

TEST_F(Safety, WhatIsPrintedIsNotLostInSilence) {
    EXPECT_EQ(folder.run("platter rules > /dev/full").status, 2);
    for (const std::string to :
         {"/dev/stdout > out.json", "out.json > out.json", "/dev/stdout | cat > out.json"}) {
        EXPECT_THAT(folder.run("platter run first-sector --level tlm --report " + to).output,
                    HasSubstr("PASSED"));
        EXPECT_EQ(json::parse(folder.text("out.json"))["passed"], true) << to;
    }
    write_scenario(R"([{"read": {"lba": 0}}])");
    EXPECT_EQ(folder.run("platter run run.json >> disk.img").status, 2);
    EXPECT_EQ(folder.data("disk.img"), image);
}

/// The first run has loaded its image and waits, since its waveform is a pipe that nobody reads.
constexpr const char* first_run_under_way =
    "mkfifo pipe; platter run run.json --vcd pipe > first.txt 2>&1 & exec 3< pipe; ";
constexpr const char* first_run_ends = "; cat <&3 > /dev/null; wait $!";

TEST_F(Safety, ASecondRunThatWouldSaveTheSameImageIsRefused) {
    write_scenario(R"([{"write": {"lba": 0, "data": "55"}}])");
    const auto outcome = folder.run(
        first_run_under_way + std::string("platter run run.json --level tlm; echo status $?") +
        first_run_ends);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output,
                AllOf(HasSubstr("disk.img: another run is going to save this image"),
                      HasSubstr("status 2")));
    EXPECT_EQ(folder.data("disk.img")[0], 0x55);
    EXPECT_EQ(folder.run("platter run run.json --level tlm").status, 0);
}

TEST_F(Safety, AnImageThatChangedDuringTheRunIsKeptBesideTheSave) {
    write_scenario(R"([{"write": {"lba": 0, "data": "55"}}])");
    EXPECT_EQ(
        folder.run(first_run_under_way + std::string("echo theirs > disk.img") + first_run_ends)
            .status,
        2);
    EXPECT_THAT(folder.text("first.txt"), HasSubstr("saved as conflict-1-disk.img"));
    EXPECT_EQ(folder.text("disk.img"), "theirs\n");
    EXPECT_EQ(folder.data("conflict-1-disk.img")[0], 0x55);
}

TEST_F(Safety, ClearsWhatAKilledSaveLeft) {
    write_scenario(R"([{"read": {"lba": 0}}])");
    folder.write(".platter-4711-0.tmp", image);
    EXPECT_EQ(folder.run("platter run run.json --level tlm > /dev/null; ls -A").output,
              "disk.img\nrun.json\n");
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
    EXPECT_EQ(json::parse(folder.text("out.json"))["passed"], false);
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
