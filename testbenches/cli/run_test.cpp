// `platter run`: steps, reports and exit statuses.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Run : public testing::Test {
protected:
    run_outcome run(const char* steps, const std::string& options = "--level tlm") {
        return run_scenario(folder, {{"system", system}, {"steps", json::parse(steps)}}, options);
    }

    static std::vector<std::string> cdbs_of(const run_outcome& outcome) {
        std::vector<std::string> cdbs;
        for (const json& command : outcome.report.at("commands")) {
            cdbs.push_back(command.at("cdb"));
        }
        return cdbs;
    }

    scratch_folder folder;
    json system = shugart_system();
};

TEST_F(Run, GivesTheReportOfTheDocumentedExample) {
    const bytes image = random_bytes(68 * 512);
    folder.write("dos.img", image);
    folder.write("hello.bin", "hello");
    system =
        shugart_system({{"image", "dos.img"}, {"save", "after.emu"}}, {{"cable_level", "tlm"}});
    const run_outcome outcome = run(R"([
        {"write": {"lba": 34, "file": "hello.bin"}},
        {"read": {"lba": 0, "blocks": 68, "file": "back.bin"}},
        {"cdb": "08 1F FF FF 01 00", "expect": {"status": 2}},
        {"cdb": "03 00 00 00 00 00", "expect": {"data_in": "a1 1f ff ff"}},
        {"wait": "20ms"}])",
                                    "");
    ASSERT_EQ(outcome.status, 0) << outcome.output;

    bytes changed = image;
    std::fill_n(changed.begin() + 34 * 512, 512, 0);
    std::copy_n("hello", 5, changed.begin() + 34 * 512);
    EXPECT_EQ(folder.data("back.bin"), changed);
    EXPECT_EQ(folder.data("dos.img"), image);
    EXPECT_EQ(
        folder.run("platter image convert after.emu after.img && cmp -n 34816 after.img back.bin")
            .status,
        0);

    const json& report = outcome.report;
    json last = report["commands"].back();
    EXPECT_EQ(report["sim_time_ns"], last["end_ns"].get<std::int64_t>() + 20'000'000);
    last.erase("start_ns");
    last.erase("end_ns");
    EXPECT_EQ(last, json::parse(R"({"step": 3, "host": 7, "target": 0, "cdb": "03 00 00 00 00 00",
        "status": 0, "data_in": "a1 1f ff ff", "data_bytes": 4, "messages_in": "00",
        "ending": "bus_free", "lun": 0, "tag": null})"));
    EXPECT_EQ(report["commands"][2]["data_in"].get<std::string>().size(), 3 * 4096 - 1);
    EXPECT_EQ(report["version"], 1);
    EXPECT_EQ(report["passed"], true);
    EXPECT_EQ(report["sectors"], json::array());
    EXPECT_EQ(report["violations"], json::array());
    EXPECT_THAT(outcome.output, HasSubstr("Tightest margins"));
}

TEST_F(Run, ActsAsADriverWould) {
    system["targets"][0]["drives"].push_back({{"model", "ST506"}});
    const run_outcome outcome = run(R"([
        {"read": {"lba": 1, "blocks": 300}}, {"cdb": "00 00 00 00 00 00"}, {"read": {"lba": 2}},
        {"read": {"lba": 3}, "lun": 1}, {"reset": true}, {"read": {"lba": 4, "lun": 1}}])");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    const std::string parameters = "0c 00 00 00 00 00";
    EXPECT_THAT(cdbs_of(outcome),
                ElementsAre(parameters, "08 00 00 01 00 06", "08 00 01 01 2c 06",
                            "00 00 00 00 00 00", "08 00 00 02 01 06", parameters,
                            "08 20 00 03 01 00", parameters, "08 20 00 04 01 00"));
}

TEST_F(Run, KeepsParallelStepsWholeAndInOrder) {
    system["targets"].push_back(system["targets"][0]);
    system["targets"][1]["id"] = 3;
    const run_outcome outcome = run(R"([{"wait": "1ms"}, {"parallel": [
        {"write": {"lba": 0, "data": "55"}, "target": 3}, {"read": {"lba": 0}}, {"wait": "1s"},
        {"read": {"lba": 0, "file": "back.bin"}, "target": 3}]}])");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_EQ(folder.data("back.bin").at(0), 0x55);
    EXPECT_EQ(outcome.report["commands"].size(), 5);
    EXPECT_EQ(outcome.report["commands"][4]["step"], 1);
    EXPECT_EQ(outcome.report["sim_time_ns"], 1'001'000'000);
}

TEST_F(Run, FailsOnAnExpectationOrAnErrorStatusAndGoesOn) {
    const run_outcome outcome = run(R"([
        {"cdb": "02 00 00 00 00 00"},
        {"cdb": "03 00 00 00 00 00", "expect": {"data_in": "21 00 00 00"}},
        {"read": {"lba": 20800, "blocks": 600}},
        {"cdb": "00 00 00 00 00 00", "target": 2, "expect": {"status": null}}])");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(
        outcome.output,
        HasSubstr(R"(steps[1].expect.data_in: expected "21 00 00 00", but got "20 00 00 00")"));
    EXPECT_THAT(outcome.output, HasSubstr("got status 02h (sense 21h, illegal block address)"));
    EXPECT_EQ(outcome.report["failures"].size(), 2);
    EXPECT_EQ(outcome.report["commands"].size(), 5);
    EXPECT_EQ(outcome.report["commands"][4]["status"], nullptr);
}

TEST_F(Run, FailsOnABrokenRuleUnlessItIsWaivedOrAWarning) {
    system["hosts"][0]["select_pulse_ns"] = 100;
    const char* steps = R"([{"cdb": "00 00 00 00 00 00"}])";
    const run_outcome broken = run(steps, "");
    EXPECT_EQ(broken.status, 1);
    const json& found = broken.report["violations"].at(0);
    EXPECT_EQ(found["rule"], "scsi.selection_hold");
    EXPECT_EQ(found["measured_ns"], 100);
    EXPECT_EQ(found["device"], "host7");

    const run_outcome waived = run(steps, "--waive scsi.selection_hold");
    EXPECT_EQ(waived.status, 0);
    EXPECT_EQ(waived.report["violations"].at(0)["waived"], true);
    json scenario{{"system", system}, {"steps", json::parse(steps)}};
    scenario["severity"]["scsi.selection_hold"] = "warning";
    EXPECT_EQ(run_scenario(folder, scenario).status, 0);
}

TEST_F(Run, FailsWhenNothingHappens) {
    const run_outcome outcome = run(R"([{"wait": "1h"}])", "");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.output, HasSubstr("nothing happened"));
}

TEST_F(Run, SaysWhoWaitsForWhatInAStall) {
    for (const char* level : {"--level pins", "--level tlm"}) {
        const run_outcome starved =
            run(R"([{"cdb": "0c 00 00 00 00 00", "data_out": "00 99"}, {"reset": true}])", level);
        EXPECT_EQ(starved.status, 1);
        EXPECT_THAT(starved.output, HasSubstr("target 0 waits for byte 3 of DATA OUT"));
        EXPECT_EQ(starved.report["commands"].at(0)["data_bytes"], 2);
    }
    const run_outcome stuck = run(R"([{"fault": {"kind": "stuck_high", "line": "scsi.ack_n"}},
                                      {"cdb": "00 00 00 00 00 00"}])",
                                  "");
    EXPECT_EQ(stuck.status, 1);
    EXPECT_THAT(stuck.output, HasSubstr("host 7 waits for target 0"));
}

TEST_F(Run, TakesNeitherASlowHostNorAComingResetForAStall) {
    system["hosts"][0]["ack_delay_ns"] = 10'000'000;
    const run_outcome outcome = run(R"([{"read": {"lba": 0}}, {"parallel": [{"cdb": "08"},
        {"sequence": [{"wait": "5s"}, {"reset": true}]}]}])");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
}

TEST_F(Run, IsTheSameForTheSameSeedAndCleanAtEveryCorner) {
    system["cable"] = {{"delay_ns", 30}, {"skew_ns", 10}};
    system["targets"][0]["cable"] = {{"delay_ns", 30}, {"skew_ns", 10}};
    const char* steps = R"([{"write": {"lba": 70, "data": "55"}}, {"read": {"lba": 72}}])";
    for (const char* corner : {"min", "max"}) {
        const run_outcome outcome = run(steps, std::string("--corner ") + corner);
        EXPECT_EQ(outcome.status, 0) << outcome.output;
    }
    const run_outcome first = run(steps, "--corner random --seed 7");
    EXPECT_EQ(first.status, 0) << first.output;
    EXPECT_EQ(first.report, run(steps, "--corner random --seed 7").report);
    EXPECT_NE(first.report["commands"], run(steps, "--corner random --seed 8").report["commands"]);
}

TEST_F(Run, InjectsEveryKindOfFault) {
    const std::vector<std::pair<const char*, const char*>> cases{
        {R"({"kind": "error_burst", "lba": 70, "bits": 3, "reads": 1})", "98"},
        {R"({"kind": "damaged_id", "lba": 70})", "90"},
        {R"({"kind": "missing_id_mark", "lba": 70})", "94"},
        {R"({"kind": "missing_data_mark", "lba": 70})", "94"},
        {R"({"kind": "wrong_cylinder", "cylinders": 2})", "95"},
        {R"({"kind": "endless_seek"})", "82"},
        {R"({"kind": "no_track0"})", "86"},
        {R"({"kind": "not_ready", "at_command": 1})", "84"},
        {R"({"kind": "write_fault", "at_block": 70})", "83"},
        {R"({"kind": "stuck_high", "line": "st506.ready_n", "after": "1us", "lasts": "1s"})", "84"},
        {R"({"kind": "speed_error", "percent": -1})", "00"},
        {R"({"kind": "jitter", "time": "10ns"})", "00"},
    };
    for (const auto& [fault, code] : cases) {
        const std::string steps =
            std::string(R"([{"fault": )") + fault +
            R"(}, {"cdb": "08 00 00 46 01 86"}, {"cdb": "03 00 00 00 00 00"}])";
        const bool needs_pins =
            steps.find("line") != std::string::npos || steps.find("jitter") != std::string::npos;
        const run_outcome outcome = run(steps.c_str(), needs_pins ? "" : "--level tlm");
        EXPECT_THAT(outcome.report["commands"][1]["data_in"], testing::StartsWith(code)) << fault;
    }
}

TEST_F(Run, WritesJunitThatKeepsUsersTextAsText) {
    const json scenario{{"system", system}, {"steps", json::parse(R"([{"cdb": "00 00 00 00 00 00"},
                             {"cdb": "02 00 00 00 00 00", "expect": {"status": 0}}])")}};
    folder.write("a<b&\"c\x01\xff.json", scenario.dump());
    EXPECT_EQ(folder.run("platter run a*.json --junit out.xml").status, 1);
    const auto parsed = folder.run(
        "xmllint --xpath 'concat(//testsuite/@failures, //testcase[failure]/@name)' out.xml");
    EXPECT_THAT(parsed.output, testing::StartsWith("1step 1: cdb"));
}

TEST_F(Run, WritesEveryLineUnderItsName) {
    ASSERT_EQ(folder.run("platter run first-sector --vcd out.vcd").status, 0);
    const auto names = folder.run(
        R"(awk '$1 == "$scope" {s[++n] = $3} $1 == "$upscope" {n--} $1 == "$enddefinitions" {exit}
                $1 == "$var" {for (i = 1; i <= n; i++) printf "%s.", s[i]; printf "%s/%s ", $5, $3}' out.vcd)");
    for (const char* name :
         {"scsi.bsy_n/1", "scsi.atn_n/1", "scsi.db_n/8", "scsi.dbp_n/1", "scsi.phase/",
          "st506.select_n/4", "st506.head_n/3", "st506.reduce_write_current_n/1",
          "st506.data0.read_data/1", "st506.data1.selected_n/1", "controller.firmware_state/",
          "controller.sector/", "controller.drive0.cylinder/"}) {
        EXPECT_THAT(names.output, HasSubstr(name));
    }
    ASSERT_EQ(folder.run("platter run first-sector --vcd out.vcd --vcd-taps").status, 0);
    EXPECT_THAT(folder.text("out.vcd"), HasSubstr("$scope module host7 $end"));
}

TEST_F(Run, ListsTheRules) {
    const json rules = json::parse(folder.run("platter rules --bus ST506 --json").output);
    const auto width = std::find_if(rules.begin(), rules.end(), [](const json& rule) {
        return rule["id"] == "st506.step_width";
    });
    ASSERT_NE(width, rules.end());
    EXPECT_EQ((*width)["min_ns"], 500);
    EXPECT_THAT(folder.run("platter rules").output, HasSubstr("scsi.selection_abort_time"));
    EXPECT_EQ(folder.run("platter rules --bus st507").status, 2);
}

}  // namespace
}  // namespace platter::test
