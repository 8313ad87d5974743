// The HTML page: the data that it holds.
#include <platter/report/detail/page/html_page.h>

#include "page_fixture.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

bool has_edge(const json& picture, double time) {
    for (const json& trace : picture["traces"]) {
        for (const json& edge : trace["edges"]) {
            if (trace["involved"] == true && edge[1] >= 0 && edge[0] == time) {
                return true;
            }
        }
    }
    return false;
}

/// Each mark starts at an edge and ends at one. Returns the rules that were drawn.
std::set<std::string> expect_marks_on_edges(const json& page) {
    std::set<std::string> rules;
    for (const json& picture : page["facts"]["pictures"]) {
        rules.insert(picture["rule"].get<std::string>());
        for (const double time : picture["marked"].is_null() ? json{0} : picture["marked"]) {
            EXPECT_TRUE(has_edge(picture, time)) << picture["message"] << " at " << time;
        }
    }
    return rules;
}

TEST_F(Page, HasTheSamePhasesAtBothLevels) {
    for (const std::string name : {"first-sector", "scsi-disconnect", "scsi2-tagged-queue"}) {
        const json pins = page_of("run --level pins " + name);
        const json tlm = page_of("run --level tlm " + name);
        const std::vector<json> seen = rows(pins["timeline"]["phases"], phase_cells);
        const std::vector<json> told = rows(tlm["timeline"]["phases"], phase_cells);
        ASSERT_GT(seen.size(), 10);
        ASSERT_EQ(told.size(), seen.size()) << name;
        for (std::size_t i = 0; i < seen.size(); ++i) {
            EXPECT_NEAR(told[i][0], seen[i][0], 1000) << name << i;
            EXPECT_EQ(word(tlm, told[i][2]), word(pins, seen[i][2])) << name << i;
            EXPECT_EQ(word(tlm, told[i][3]), word(pins, seen[i][3])) << name << i;
            EXPECT_NEAR(told[i][4], seen[i][4], 2000) << name << i;
            EXPECT_NEAR(told[i][5], seen[i][5], 2000) << name << i;
        }
    }
}

TEST_F(Page, ARunsSeeksAndRotationAreThoseOnItsCable) {
    const char* steps = R"([{"read": {"lba": 400}}, {"wait": "17ms"}])";
    // 17 sectors on each of 4 heads, and then of 5.
    for (const auto& [system, bus, cylinder] :
         {std::tuple{shugart_system(), "st506", 5}, {wren_system(), "wren", 4}}) {
        const std::string name = scenario(system, steps);
        const json drive = page_of("run --level tlm " + name)["timeline"]["drives"].at(0);
        record(name);
        const json cable =
            page_of(std::string("check run.vcd --bus ") + bus)["timeline"]["drives"][0];
        const json seek = rows(drive["seeks"], 4).back();
        const json stepped = rows(cable["seeks"], 4).back();
        EXPECT_EQ(seek[3], cylinder);
        EXPECT_EQ(stepped[3], cylinder);
        EXPECT_NEAR(seek[0], stepped[0], 100'000);
        EXPECT_NEAR(seek[1], stepped[1], 100'000);
        const json turning = rows(drive["rotations"], 4).back();
        const double index = rows(cable["indexes"], 2).back()[0];
        EXPECT_NEAR(std::remainder(index - turning[2].get<double>(), turning[3]), 0, 1000) << bus;
        EXPECT_GT(cable["sectors"]["count"], 0);
    }
}

TEST_F(Page, FollowsAnEmbeddedDrivesHeadsAndMotor) {
    const json page =
        page_of("run --level tlm " + scenario("wren-iv", R"([{"read": {"lba": 500000}},
        {"cdb": "1b 00 00 00 00 00"}, {"cdb": "1b 00 00 00 01 00"}])"));
    const json& drive = page["timeline"]["drives"].at(0);
    EXPECT_GT(rows(drive["seeks"], 4).at(1)[3], 1000);
    const std::vector<json> turning = rows(drive["rotations"], 4);
    ASSERT_EQ(turning.size(), 3);
    EXPECT_NEAR(turning[0][3], 60e9 / 3600, 20'000);
    EXPECT_EQ(turning[1][1], nullptr);
    EXPECT_GT(turning[2][1], 1e9);
}

TEST_F(Page, DecodesCommandsByTheirTarget) {
    EXPECT_THAT(page_of("run scsi2-tagged-queue --level tlm")["timeline"]["words"],
                testing::IsSupersetOf({"READ(10)", "4 blocks", "00h GOOD", "WIDE REQUEST 16 bits",
                                       "UNIT ATTENTION, code 29h 00h"}));
    const json page = page_of("run --level tlm " + scenario("shugart-st412", R"([
        {"cdb": "07 1f ff ff 03 00"}, {"cdb": "03 00 00 00 00 00"}])"));
    const std::vector<json> commands = rows(page["timeline"]["commands"], command_cells);
    EXPECT_EQ(word(page, commands.at(0)[6]), "FORMAT BAD TRACK");
    EXPECT_EQ(commands[0][7], 0x1fffff);
    EXPECT_EQ(word(page, commands[0][8]), "interleave 3");
    EXPECT_THAT(word(page, commands.at(1)[9]),
                testing::MatchesRegex("sense 21h, .*address.*, at LBA 2097151"));
}

TEST_F(Page, DrawsEachViolationOfARunAsOfItsCapture) {
    const json run = page_of("run --vcd run.vcd " + scenario("wren-iv", late_data));
    EXPECT_THAT(expect_marks_on_edges(run), ElementsAre("scsi.data_setup"));
    EXPECT_GT(run["report"]["violations"].size(), 5);
    const json& pictures = run["facts"]["pictures"];
    ASSERT_EQ(pictures.size(), run["report"]["violations"].size());
    ASSERT_FALSE(pictures.empty());
    EXPECT_EQ(pictures[0]["marked"][0], -run["report"]["violations"][0]["measured_ns"].get<int>());
    const json captured = page_of("check run.vcd --bus scsi1")["facts"]["pictures"];
    for (std::size_t i = 0; i < pictures.size(); ++i) {
        EXPECT_THAT(captured.at(i)["traces"],
                    testing::UnorderedElementsAreArray(pictures[i]["traces"]));
    }
}

TEST_F(Page, PastItsLimitDrawsJustTheFirstOfEachRule) {
    folder.write("a.bin", random_bytes(512));
    const json page = page_of("run " + scenario("wren-iv", R"([
        {"fault": {"kind": "delayed", "line": "scsi.db_n", "delay": "90ns"}},
        {"write": {"lba": 0, "file": "a.bin"}}, {"wait": "1ms"},
        {"fault": {"kind": "glitch", "line": "scsi.ack_n", "lasts": "20ns"}}, {"wait": "1us"}])"));
    const std::vector<json> drawn = column(page["facts"]["pictures"], "rule");
    EXPECT_GT(rule_in(page["report"], "scsi.data_setup")["violations"], 100);
    ASSERT_GT(drawn.size(), 100);
    EXPECT_EQ(drawn[99], "scsi.data_setup");
    EXPECT_EQ(std::count(drawn.begin() + 100, drawn.end(), "scsi.data_setup"), 0);
    EXPECT_EQ(drawn.back(), "scsi.signal_source");
}

TEST_F(Page, MarksAWaitFromItsStartAndOnTheRightCables) {
    json system = shugart_system();
    system["targets"].push_back(system["targets"][0]);
    system["targets"][1]["id"] = 1;
    const json slow = page_of("run " + scenario(system, R"([
        {"fault": {"kind": "speed_error", "percent": -5}, "target": 1},
        {"cdb": "08 00 00 00 14 00", "target": 1}])"));
    EXPECT_THAT(expect_marks_on_edges(slow), Contains("st506.index_period"));
    const json stuck = page_of("run " + scenario(wren_system(), R"([{"wait": "20us"},
        {"fault": {"kind": "stuck_high", "line": "wren.data0.servo_read_clock", "lasts": "3us"}},
        {"wait": "20us"}])"));
    EXPECT_THAT(expect_marks_on_edges(stuck), Contains("wren.clock_period"));
}

TEST_F(Page, ShowsTheLineThatMovedThoughItsRuleNamesNone) {
    for (const auto& [line, rule] :
         {std::pair{"scsi.sel_n", "scsi.arbitration_hold"}, {"scsi.dbp_n", "scsi.selection_ids"}}) {
        json steps = json::parse(R"([{"fault": {"kind": "delayed", "delay": "900ns"}},
                                     {"cdb": "12 00 00 00 24 00"}])");
        steps[0]["fault"]["line"] = line;
        EXPECT_THAT(
            expect_marks_on_edges(page_of("run " + scenario("wren-iv", steps.dump().c_str()))),
            Contains(rule));
    }
}

TEST_F(Page, MarksTheCycleOfARuleAboutADifference) {
    record("scsi2-tagged-queue", "--vcd-from 1ms --vcd-to 20ms");
    folder.write("slow.json", R"({"agreements": [{"host": 7, "target": 0, "wide": true,
                                  "sync": {"period_ns": 120, "offset": 15}}]})");
    const json picture =
        page_of("check run.vcd --bus scsi2 --profile slow.json")["facts"]["pictures"].at(0);
    EXPECT_EQ(picture["rule"], "scsi.transfer_period");
    EXPECT_EQ(picture["marked"], json({-100, 0}));
}

TEST_F(Page, KeepsUsersTextAsTextAndNeedsNoOtherFile) {
    const std::string name = "<script>{{page.css}}<!--\xff.json";
    folder.write(name, R"({"system": "wren-iv", "steps": [{"wait": "1us"}]})");
    const json page = page_of("run " + shell_word(name));
    EXPECT_THAT(page["facts"]["name"].get<std::string>(),
                testing::StartsWith("<script>{{page.css}}<!--"));
    const std::string html = folder.text("page.html");
    EXPECT_EQ(html.find("<!--"), std::string::npos);
    EXPECT_THAT(html, HasSubstr("<title>FAILED</title>"));
    EXPECT_THAT(html, HasSubstr("default-src 'none'"));
    EXPECT_EQ(folder.run("grep -cE 'src=|url\\(|<link' page.html").output, "0\n");
    EXPECT_EQ(folder.run("platter run " + shell_word(name) + " --html " + shell_word(name)).status,
              2);
}

TEST_F(Page, CountsWhatAFullListLeavesOut) {
    detail::row_list list(2);
    for (const duration start : {5ns, 7ns, 9ns}) {
        if (list.take_place()) {
            list.add(start, start + 1ns, "");
        }
    }
    std::string text;
    list.write(text);
    EXPECT_EQ(text, R"({"cells":[5,1,2,1],"count":3})");
}

}  // namespace
}  // namespace platter::test
