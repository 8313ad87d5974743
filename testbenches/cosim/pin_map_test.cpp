// The pin map, and what a program with RTL in it does with a scenario.
#include "cosim_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

class PinMap : public testing::Test {
protected:
    /// With a design's own map, changed by a JSON merge patch.
    run_outcome run(const std::string& design, const char* changes, std::string arguments = "") {
        json map = rtl_json(design, ".map.json");
        map.merge_patch(json::parse(changes));
        folder.write("map.json", map.dump(1));
        arguments = arguments.empty() ? rtl_file(design, ".json") : arguments;
        return run_rtl(folder, design, arguments + " --map map.json");
    }

    scratch_folder folder;
};

TEST_F(PinMap, NamesThePortOfEachMistake) {
    const std::vector<std::pair<const char*, const char*>> mistakes{
        {R"({"scsi": {"sel_n": "!sel_inn"}})", R"(no port "sel_inn"; did you mean "sel_in"?)"},
        {R"({"scsi": {"sell_n": "!sel_in"}})", R"(unknown line "sell_n"; did you mean "sel_n"?)"},
        {R"({"scsi": {"sel_n": null}})", "nothing drives all of the input port sel_in"},
        {R"({"scsi": {"sel_n": "!ack_in"}})", R"(the port "ack_in" has another source)"},
        {R"({"scsi": {"sel_n": {"in": "req_out"}}})", R"(the port "req_out" is an output)"},
        {R"({"scsi": {"req_n": "phase"}})", R"(the port "phase" has 3 bits, but this is 1 line)"},
        {R"({"scsi": {"req_n": "phase[3]"}})", "is no part of the port phase[2:0]"},
        {R"({"scsi": {"req_n": "phase[x"}})", "is no part of the port"},
        {R"({"scsi": {"req_n": ""}})", R"(has no port "")"},
        {R"({"scsi": {"db_n[0]": "req_out"}})", "another port drives this line"},
        {R"({"clocks": {"clk": "25"}})", "clocks.clk: this is not a clock"},
        {R"({"clocks": {"clk": "0MHz"}})", "from 1 kHz to 500 MHz"},
        {R"({"tie": {"id": 8}})", "tie.id: 8 is out of range"},
        {R"({"done": "phase"})", R"(the port "phase" has 3 bits)"},
        {R"({"role": "drive"})", R"(needs its lines under "st506" or "wren")"},
        {R"({"id": 4})", "no device of this role with this ID"},
    };
    for (const auto& [change, message] : mistakes) {
        const run_outcome outcome = run("scsi_ramdisk", change);
        EXPECT_EQ(outcome.status, 2) << change;
        EXPECT_THAT(outcome.output, testing::ContainsRegex("map.json:[0-9]+"));
        EXPECT_THAT(outcome.output, HasSubstr(message));
    }
    EXPECT_THAT(run("st506_emulator", R"({"st506": {"reduce_write_current_n": "ready_n"}})").output,
                HasSubstr("comes from the cable's other end"));
    EXPECT_THAT(run("st506_emulator", R"({"unit": 1})").output,
                HasSubstr("no st506 drive at this unit"));
    EXPECT_THAT(run("st506_emulator", "{}", "wren-sector").output, HasSubstr("no st506 drive"));
    EXPECT_THAT(run("wren_sector", "{}", rtl_file("sasi_probe", ".json")).output,
                HasSubstr("st412"));
    EXPECT_THAT(run("sasi_probe", "{}", "first-sector").output, HasSubstr("the host is RTL"));
}

TEST_F(PinMap, TakesAListOfSingleBits) {
    json list = json::array();
    for (int bit = 0; bit < 8; ++bit) {
        const std::string index = "[" + std::to_string(bit) + "]";
        list.push_back({{"in", "db_in_n" + index}, {"out", "db_out_n" + index}});
    }
    const run_outcome outcome = run("sasi_probe", json{{"scsi", {{"db_n", list}}}}.dump().c_str());
    EXPECT_EQ(outcome.status, 0) << outcome.output;
}

TEST_F(PinMap, DoesWithoutTheParityAndAtnThatADesignLacks) {
    const run_outcome target = run("scsi_ramdisk", R"({"tie": {"atn_in": 0},
        "scsi": {"atn_n": null, "dbp_n": {"out": null, "enable": null}}})");
    EXPECT_EQ(target.status, 0) << target.output;
    folder.write("scsi.json", R"({"steps": [], "system": {"bus": "scsi1", "hosts": [{"id": 7}],
                                  "targets": [{"model": "wren-iv"}]}})");
    const run_outcome host = run("sasi_probe", R"({"fail": null})", "scsi.json");
    EXPECT_EQ(host.status, 0) << host.output;
}

TEST_F(PinMap, FailsTheRunOnItsFailPortOrItsTimeout) {
    folder.write("sick.json",
                 R"({"system": "shugart-st412", "steps": [{"fault": {"kind": "not_ready"}}]})");
    const run_outcome failed = run("sasi_probe", "{}", "sick.json");
    EXPECT_EQ(failed.status, 1);
    EXPECT_THAT(failed.output, HasSubstr("its port failed went true"));
    const run_outcome late = run("sasi_probe", R"({"timeout": "50us"})");
    EXPECT_EQ(late.status, 1);
    EXPECT_THAT(late.output, HasSubstr("not done within the map's timeout of 50 us"));
}

TEST_F(PinMap, ReportsATestbenchsFailedExpectationAndItsMistakes) {
    json scenario = rtl_json("scsi_host", ".json");
    scenario["steps"].push_back({{"fault", {{"kind", "medium_error"}, {"lba", 0}}}});
    folder.write("sick.json", scenario.dump());
    const run_outcome failed = run("scsi_host", "{}", "sick.json");
    EXPECT_EQ(failed.status, 1);
    EXPECT_THAT(failed.output, HasSubstr("08 00 00 00 04 00 had an error status"));
    const run_outcome wrong = run("scsi_host", R"({"tie": {"we": 0}})");
    EXPECT_EQ(wrong.status, 2);
    EXPECT_THAT(wrong.output, HasSubstr(R"(the map drives the port "we" already)"));
}

TEST_F(PinMap, RefusesToSaveADiskThatIsRtl) {
    json scenario = rtl_json("scsi_ramdisk", ".json");
    scenario["system"]["targets"][0]["save"] = "disk.img";
    folder.write("save.json", scenario.dump());
    EXPECT_EQ(run("scsi_ramdisk", "{}", "save.json").status, 2);
}

// The RTL's `sel_n` drives the cable's with no delay, so both must change at the same times.
TEST_F(PinMap, PutsTheRtlAndTheCableOnOneTimeAxis) {
    ASSERT_EQ(run("sasi_probe", "{}", rtl_file("sasi_probe", ".json") + " --vcd out.vcd").status,
              0);
    const auto times_low = [&](const std::string& scope) {
        return folder
            .run("awk -v want=" + scope + R"( '
            $1 == "$scope" {s[++n] = $3} $1 == "$upscope" {n--}
            $1 == "$var" && $5 == "sel_n" && n == 1 && s[1] == want {code = $4}
            /^#/ {time = $1} $1 == "0" code && time != "#0" {print time}' out.vcd)")
            .output;
    };
    EXPECT_EQ(times_low("scsi"), "#2150\n");
    EXPECT_EQ(times_low("rtl"), "#2150\n");
}

}  // namespace
}  // namespace platter::test
