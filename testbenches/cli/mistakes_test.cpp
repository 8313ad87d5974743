// Bad input gets status 2 and a message that names the file, the place and the cause.
#include "support/property.h"
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

json sound_scenario() {
    return {{"system", shugart_system({{"interleave", 2}}, {{"sector_bytes", 512}})},
            {"steps", json::parse(R"([{"write": {"lba": 0, "data": "55"}},
                {"fault": {"kind": "error_burst", "lba": 0, "bits": 2, "reads": 1}},
                {"parallel": [{"read": {"lba": 0, "blocks": 1}, "lun": 0}, {"wait": "1ms"}]},
                {"cdb": "00 00 00 00 00 00", "expect": {"status": 0}}])")}};
}

TEST(Mistakes, InAScenarioAreNamed) {
    struct mistake {
        const char* place;
        const char* value;
        const char* message;
    };
    const std::vector<mistake> mistakes{
        {"/stpes", "[]", R"(stpes: unknown key "stpes"; did you mean "steps"?)"},
        {"/system", R"("shugart-st421")", R"(did you mean "shugart-st412"?)"},
        {"/system/level", R"("pin")", R"(system.level: unknown value "pin"; did you mean "pins"?)"},
        {"/system/hosts/0/id", "0", "two devices have the ID 0"},
        {"/system/hosts/0/id", "8", "system.hosts[0].id: 8 is out of range"},
        {"/system/hosts/0/disconnect", "true", "SASI"},
        {"/system/hosts/1", R"({"id": 6})", "only one host"},
        {"/system/targets", "[]", "system.targets: the list is empty"},
        {"/system/targets/0", R"({"modle": "shugart-1610-3"})", R"(did you mean "model"?)"},
        {"/system/targets/0/model", R"("shugart-1610")", R"(did you mean "shugart-1610-3"?)"},
        {"/system/targets/0/sector_bytes", "1024",
         "sector_bytes: a 1610-3 has sectors of 256 or 512"},
        {"/system/targets/0/drives/0/model", R"("st421")", R"(did you mean "st412"?)"},
        {"/system/targets/0/drives/0/interleave", "17", "interleave: 17 is out of range"},
        {"/system/targets/0/drives/0/image", R"("no.img")", "image: no.img: cannot read"},
        {"/system/targets/0/drives/0/save", R"("a.chd")", "cannot be saved as .chd"},
        {"/system/targets/0/drives/0/save", R"("no/a.img")", "cannot write"},
        {"/steps/0", R"({"raed": {"lba": 0}})", R"(did you mean "read"?)"},
        {"/steps/0", R"({"wait": "1ms", "reset": true})", "a step does one thing"},
        {"/steps/0", R"({"wait": 20})", "is not a time"},
        {"/steps/0", R"({"cdb": "0g"})", "steps[0].cdb: "},
        {"/steps/0", R"({"write": {"lba": 0, "file": "no.bin"}})", "no.bin: cannot read"},
        {"/steps/0", R"({"write": {"lba": 0, "data": ""}})", "nothing to write"},
        {"/steps/0", R"({"read": {"lba": 0, "file": "run.json"}})", "name another file"},
        {"/steps/0/write/lba", "2097152", "steps[0].write.lba: 2097152 is out of range"},
        {"/steps/0/lun", "1", "no drive at LUN 1"},
        {"/steps/0/target", "4", "no target with the ID 4"},
        {"/steps/1/fault/kind", R"("eror_burst")", R"(did you mean "error_burst"?)"},
        {"/steps/1/fault/lba", "20808", "past the drive's last"},
        {"/steps/1/fault", R"({"kind": "jitter", "time": "5ns"})", "only at pins"},
        {"/steps/1/fault", R"({"kind": "stuck_low", "line": "scsi.ack_n"})", "only at pins"},
        {"/steps/1/fault", R"({"kind": "stuck_low", "line": "ack_n"})", "is not a line"},
        {"/steps/3/tag", R"("simple")", "SASI"},
        {"/waive", R"(["scsi.data_setpu"])", R"(did you mean "scsi.data_setup"?)"},
    };
    const scratch_folder folder;
    ASSERT_EQ(run_scenario(folder, sound_scenario(), "--level tlm").status, 0);
    for (const mistake& each : mistakes) {
        json scenario = sound_scenario();
        scenario[json::json_pointer(each.place)] = json::parse(each.value);
        const run_outcome outcome = run_scenario(folder, scenario, "--level tlm");
        EXPECT_EQ(outcome.status, 2) << each.place;
        EXPECT_THAT(outcome.output, testing::ContainsRegex("run.json:[0-9]+: "));
        EXPECT_THAT(outcome.output, HasSubstr(each.message));
    }
}

TEST(Mistakes, OnTheCommandLineGiveStatus2) {
    const scratch_folder folder;
    for (const char* arguments :
         {"", "walk", "run", "run no.json", "run .", "run first-sector --level pin",
          "run first-sector --seed -1", "run first-sector --waive nothing",
          "run first-sector --vcd no/out.vcd", "run first-sector --vcd a --report a", "image",
          "image info no.emu", "image convert a.img"}) {
        const auto outcome = folder.run(std::string("platter ") + arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        EXPECT_NE(outcome.output, "") << arguments;
    }
}

TEST(Mistakes, OfAnyValueNeverCrash) {
    const scratch_folder folder;
    const json leaves = sound_scenario().flatten();
    EXPECT_TRUE(holds_for(60, [&] {
        json::json_pointer place(
            std::next(leaves.begin(), any_below(static_cast<int>(leaves.size()))).key());
        place = any_below(3) == 0 ? place.parent_pointer() : place;
        json scenario = sound_scenario();
        scenario[place] = json::parse(any_of<const char*>(
            {"null", "true", "-1", "0", "3", "1.5", "1e300", "4294967296", R"("")", R"("\u0000")",
             R"("/dev/zero")", R"("..")", "[]", "{}", "[[]]"}));
        RC_LOG() << scenario.dump();
        RC_ASSERT(run_scenario(folder, scenario, "--level tlm").status <= 2);
    }));
}

TEST(Encodings, OfAScenarioMakeNoDifference) {
    const scratch_folder folder;
    folder.write("plain.json", "// Gr\u00fc\u00dfe\n" + sound_scenario().dump(2));
    for (const char* recode : {R"(printf '\357\273\277'; cat)", "iconv -f UTF-8 -t UTF-16",
                               "iconv -f UTF-8 -t UTF-16BE", R"(sed 's/$/\r/')"}) {
        const auto outcome =
            folder.run(std::string("{ ") + recode +
                       "; } < plain.json > other.json; platter run other.json --level tlm");
        EXPECT_EQ(outcome.status, 0) << recode << ": " << outcome.output;
    }
}

TEST(Limits, LeaveRoomForALongScenario) {
    const scratch_folder folder;
    json scenario = sound_scenario();
    for (int i = 0; i < 20'000; ++i) {
        scenario["steps"].push_back({{"sequence", json::array()}});
    }
    EXPECT_EQ(run_scenario(folder, scenario, "--level tlm").status, 0);
}

}  // namespace
}  // namespace platter::test
