// SCSI systems as a user of the platter command meets them.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

#include <bitset>
#include <fstream>

namespace platter::scsi_tests {
namespace {

using test::json;
using testing::HasSubstr;

json scenario_of(const char* steps, const char* changes = "{}") {
    json system = json::parse(R"({"bus": "scsi1", "hosts": [{"id": 7, "disconnect": true}],
                                  "targets": [{"model": "wren-iv", "id": 0}]})");
    system.update(json::parse(changes));
    return {{"system", system}, {"steps", json::parse(steps)}};
}

/// It must pass at both levels, alike. Returns the report at pins.
json expect_passes(const test::scratch_folder& folder, const json& scenario,
                   const std::string& options = "") {
    const test::run_outcome tlm = test::run_scenario(folder, scenario, options + " --level tlm");
    const test::run_outcome pins = test::run_scenario(folder, scenario, options);
    EXPECT_EQ(tlm.status, 0) << tlm.output;
    EXPECT_EQ(pins.status, 0) << pins.output;
    EXPECT_EQ(test::difference_between(pins.report, tlm.report), "");
    return pins.report;
}

/// From the start of a shipped scenario's second command to the end of that.
std::string phases_of_example(const char* name) {
    const test::scratch_folder folder;
    EXPECT_EQ(folder.run(std::string("platter run --report report.json ") + name).status, 0);
    const json report = json::parse(folder.text("report.json"));
    const json& command = report.at("commands").at(1);
    std::string text;
    for (const json& phase : report.at("phases")) {
        if (phase["end_ns"] >= command["start_ns"] && phase["start_ns"] <= command["end_ns"]) {
            const std::string meaning = phase["meaning"];
            text += phase["phase"].get<std::string>() +
                    (meaning.empty() ? "" : " (" + meaning + ")") + "; ";
        }
    }
    return text;
}

// CDC 77738386 Figure 13.3-1
TEST(ScsiScenarios, TheSingleCommandExample) {
    EXPECT_EQ(phases_of_example("scsi-single-command"),
              "BUS FREE; ARBITRATION (ID 7); SELECTION (7 calls 0); COMMAND (READ); "
              "DATA IN (512 bytes); STATUS (GOOD); MESSAGE IN (COMMAND COMPLETE); BUS FREE; ");
}

// §13.3.2
TEST(ScsiScenarios, TheDisconnectExample) {
    EXPECT_EQ(phases_of_example("scsi-disconnect"),
              "BUS FREE; ARBITRATION (ID 7); SELECTION (7 calls 0, with ATN); "
              "MESSAGE OUT (IDENTIFY); COMMAND (READ); MESSAGE IN (DISCONNECT); BUS FREE; "
              "ARBITRATION (ID 0); RESELECTION (0 calls 7); MESSAGE IN (IDENTIFY); "
              "DATA IN (512 bytes); STATUS (GOOD); MESSAGE IN (COMMAND COMPLETE); BUS FREE; ");
}

TEST(ScsiScenarios, BothLevelsAgreeAtEveryCorner) {
    const test::scratch_folder folder;
    json shared =
        json::parse(std::ifstream(test::source_folder() / "configs/scenarios/scsi-shared-bus.json"),
                    nullptr, true, true);
    shared["steps"].back()["expect"].erase("messages_in");
    for (const char* corner : {"min", "typical", "max", "random"}) {
        SCOPED_TRACE(corner);
        expect_passes(folder, shared, std::string("--corner ") + corner);
    }
}

TEST(ScsiScenarios, ADriverClearsUnitAttentionStartsTheMotorAndRetriesOnBusy) {
    const test::scratch_folder folder;
    const json report = expect_passes(
        folder,
        scenario_of(
            R"([{"read": {"lba": 0}}, {"read": {"lba": 0}, "host": 6},
                        {"cdb": "00 00 00 00 00 00", "messages_out": "0c", "host": 6, "expect": {"status": null}},
                        {"read": {"lba": 0}},
                        {"parallel": [{"read": {"lba": 500000}}, {"read": {"lba": 0}, "host": 6}]}])",
            R"({"hosts": [{"id": 7, "disconnect": true, "sync": {"period_ns": 100, "offset": 15}}, {"id": 6}],
                        "targets": [{"model": "WREN-IV", "motor_start": true}]})"));
    const json& commands = report.at("commands");
    EXPECT_EQ(commands[0]["messages_in"], "01 03 01 4b 01 00");
    EXPECT_EQ(commands[1]["cdb"], "1b 00 00 00 01 00");
    // Host 7 learns of the other's reset only from a status.
    EXPECT_EQ(commands[7]["status"], 2);
    EXPECT_EQ(commands[8]["messages_in"], "01 03 01 4b 01 00");
    EXPECT_THAT(commands.dump(), testing::HasSubstr(R"("status":8)"));
    EXPECT_EQ(commands.back()["status"], 0);
}

TEST(ScsiScenarios, A1610SharesTheBusWithAWrenIv) {
    const test::scratch_folder folder;
    expect_passes(
        folder,
        scenario_of(
            R"([{"parallel": [{"read": {"lba": 500000}}, {"write": {"lba": 1, "data": "55"}, "target": 1}]},
            {"read": {"lba": 1}, "target": 1}])",
            R"({"bus": "scsi2", "hosts": [{"disconnect": true, "wide": true, "sync": {"period_ns": 300, "offset": 1}}],
            "targets": [{"model": "wren-iv"}, {"model": "shugart-1610-3", "id": 1, "drives": [{"model": "st412"}]}]})"));
    expect_passes(folder,
                  scenario_of(R"([{"read": {"lba": 9}}])", R"({"bus": "sasi", "hosts": [{}]})"),
                  "--corner max");
}

TEST(ScsiScenarios, FaultsAndMisstepsAreSteps) {
    const test::scratch_folder folder;
    json scenario = scenario_of(R"([
        {"fault": {"kind": "medium_error", "lba": 5, "reads": 9}},
        {"read": {"lba": 4, "blocks": 2}, "expect": {"status": 2, "data_bytes": 512}},
        {"read": {"lba": 4, "blocks": 2}},
        {"fault": {"kind": "bus_free", "phase": "status"}},
        {"cdb": "00 00 00 00 00 00", "tag": "simple", "expect": {"status": null}},
        {"fault": {"kind": "lost_req", "phase": "command", "byte": 2, "lasts": "3s"}},
        {"cdb": "00 00 00 00 00 00", "expect": {"status": 0}},
        {"cdb": "00 00 00 00 00 00", "expect": {"status": 2}, "missteps": [
            {"kind": "stall", "phase": "message_out", "lasts": "5s"}, {"kind": "bad_parity", "phase": "command"}]},
        {"fault": {"kind": "bus_reset", "at_command": 1, "after": "2ms"}},
        {"cdb": "08 05 00 00 01 00", "expect": {"status": null, "messages_in": "04"}},
        {"cdb": "03 00 00 00 00 00", "expect": {"data_in": "70 00 06 00"}}])",
                                R"({"bus": "scsi2"})");
    scenario["waive"] = {"scsi.parity", "scsi.unexpected_bus_free"};
    EXPECT_EQ(expect_passes(folder, scenario).at("violations").size(), 2U);
}

TEST(ScsiScenarios, AStallNamesWhoWaitsForWhat) {
    const test::scratch_folder folder;
    const test::run_outcome run = test::run_scenario(
        folder,
        scenario_of(
            R"([{"cdb": "12 00 00 00 24 00", "missteps": [{"kind": "lost_ack", "phase": "data_in", "byte": 3}]}])"));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.output,
                HasSubstr("target 0 has 1 command and is in INQUIRY, with the bus in DATA IN"));
    EXPECT_EQ(run.report["commands"][0]["ending"], "unfinished");
}

TEST(ScsiScenarios, TheLogAndTheWaveformNameWhatHappens) {
    const test::scratch_folder folder;
    json scenario = scenario_of(R"([{"read": {"lba": 9000}}])");
    scenario["log"] = "bus.log";
    ASSERT_EQ(test::run_scenario(folder, scenario, "--vcd bus.vcd").status, 0);
    EXPECT_THAT(folder.text("bus.log"), HasSubstr("COMMAND      READ: 08 00 23 28 01 00\n"));
    const std::string waveform = folder.text("bus.vcd");
    for (const std::string_view word :
         {"ARBITRATION", "RESELECTION", "DISCONNECT", "REQUEST SENSE"}) {
        std::string bits;
        for (const char letter : word) {
            bits += std::bitset<8>(letter).to_string();
        }
        EXPECT_NE(waveform.find(bits.substr(1)), std::string::npos) << word;
    }
}

TEST(FullScsiScenarios, AnImageIsReadAndSavedOverItself) {
    const test::scratch_folder folder;
    bytes image = test::random_bytes(2000);
    folder.write("disk.img", image);
    const json scenario = scenario_of(
        R"([{"write": {"lba": 1, "data": "55"}}])",
        R"({"targets": [{"model": "wren-iv", "image": "disk.img", "save": "disk.img"}]})");
    ASSERT_EQ(test::run_scenario(folder, scenario).status, 0);
    std::fill_n(&image[512], 512, 0);
    image[512] = 0x55;
    image.resize(std::size_t{586'764} * 512);
    EXPECT_TRUE(folder.data("disk.img") == image);
}

TEST(ScsiScenarios, BadInputNamesItsPlaceAndCause) {
    const test::scratch_folder folder;
    const auto expect_refused = [&](const json& scenario, const char* text,
                                    const char* options = "") {
        const test::run_outcome run = test::run_scenario(folder, scenario, options);
        EXPECT_EQ(run.status, 2) << text;
        EXPECT_THAT(run.output, HasSubstr(text));
    };
    const auto system = [](const char* changes) { return scenario_of("[]", changes); };
    expect_refused(system(R"({"hosts": [{}, {}]})"), "hosts[1]: two devices have the ID 7");
    expect_refused(system(R"({"hosts": [{}, {"id": 6, "arbitrate": false}]})"), "must arbitrate");
    expect_refused(system(R"({"hosts": [{"disconnect": true, "atn": false}]})"),
                   R"(need a host with "atn")");
    expect_refused(system(R"({"hosts": [{"wide": true}]})"), "only a scsi2 bus can be wide");
    expect_refused(system(R"({"wired_or_glitch_ns": 60})"), "only at pins", "--level tlm");
    expect_refused(system(R"({"targets": [{"model": "wren-iv", "block_bytes": 255}]})"),
                   "block_bytes");
    expect_refused(system(R"({"targets": [{"model": "wren-iv", "save": "a.emu"}]})"),
                   "saved as a raw image");
    expect_refused(
        system(
            R"({"targets": [{"model": "wren-iv", "defects": [{"cylinder": 1365, "head": 0, "bytes_from_index": 0}]}]})"),
        "no byte 0 on cylinder 1365");
    expect_refused(scenario_of(R"([{"fault": {"kind": "bad_parity", "phase": "command"}}])"),
                   "give the host a misstep");
    expect_refused(
        scenario_of(R"([{"fault": {"kind": "glitch", "line": "st506.step_n", "lasts": "1us"}}])"),
        "is not a line");
    expect_refused(scenario_of(R"([{"cdb": "00", "tag": "simple"}])"),
                   "only a host on a scsi2 bus has tags");
    for (const auto& [change, text] : std::vector<std::pair<const char*, const char*>>{
             {R"({"heads": 8})", "page 04h must give the drive's 1365 cylinders and 8 heads"},
             {R"({"commands": ["35 00 00 00 00 00 00 00 00 00"]})", "not the opcode of a command"},
             {R"({"commands": ["28 00"]})", "this command has 10 bytes"},
             {R"({"mode_pages": []})", "page 01h is needed"},
             {R"({"zones": []})", "needs a zone"}}) {
        json own = system("{}");
        own["system"]["targets"][0]["model"] =
            test::write_drive(folder, "wren-iv", json::parse(change));
        expect_refused(own, text);
    }
}

}  // namespace
}  // namespace platter::scsi_tests
