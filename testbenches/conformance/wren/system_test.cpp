// Whole systems, run as a user runs them.
#include "support/property.h"
#include "support/scenario_runs.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <fstream>

namespace platter::test {
namespace {

using testing::HasSubstr;

void expect_three_drives_pass(const std::string& options) {
    const scratch_folder folder;
    json scenario =
        json::parse(std::ifstream(source_folder() / "configs/scenarios/wren-three-drives.json"),
                    nullptr, true, true);
    for (json& step : scenario["steps"]) {
        if (step.contains("read")) {
            step["read"]["file"] = fmt::format("lun{}.bin", step["lun"].get<int>());
        }
    }
    const run_outcome run = run_scenario(folder, scenario, options);
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_EQ(run.report["violations"], json::array()) << run.output;
    for (int lun = 0; lun < 3; ++lun) {
        bytes expected(51 * 512, 0x6c);
        for (int track = 0; track < 3; ++track) {
            std::fill_n(&expected[19 * 512 * track], 512, 0);
            expected[19 * 512 * track] = static_cast<std::uint8_t>(0xa0 + 0x10 * lun + track);
        }
        EXPECT_EQ(folder.data(fmt::format("lun{}.bin", lun)), expected);
    }
}

TEST(WrenSystem, ThreeDrivesPassAtEveryCornerAtTlm) {
    for (const std::string corner : {"min", "typical", "max", "random"}) {
        expect_three_drives_pass("--level tlm --corner " + corner);
    }
}

TEST(FullWrenSystem, ThreeDrivesPassAtEveryCornerAtPins) {
    for (const std::string corner : {"min", "typical", "max", "random", "random --seed 2"}) {
        expect_three_drives_pass("--level pins --corner " + corner);
    }
}

void pass_fat_image(const json& size, std::size_t file_bytes, const std::string& level) {
    const scratch_folder folder;
    const int blocks = size["primary_cylinders"].get<int>() * size["heads"].get<int>() * 17;
    folder.write("file.bin", random_bytes(file_bytes));
    const auto made =
        folder.run(fmt::format("truncate -s {} fat.img && mkfs.fat -r 16 -s 4 -a fat.img && "
                               "MTOOLS_SKIP_CHECK=1 mcopy -i fat.img file.bin ::FILE.BIN",
                               blocks * 512));
    ASSERT_EQ(made.status, 0) << made.output;
    const json drive{{"model", write_drive(folder, "wren-9415-32", size)},
                     {"formatted", false},
                     {"save", "saved.img"}};
    const json steps{{{"format", json::object()}},
                     {{"write", {{"lba", 0}, {"file", "fat.img"}}}},
                     {{"read", {{"lba", 0}, {"blocks", blocks}, {"file", "read.img"}}}}};
    const run_outcome run = run_scenario(folder, {{"system", wren_system(drive)}, {"steps", steps}},
                                         "--level " + level);
    ASSERT_EQ(run.status, 0) << run.output;
    const auto judged = folder.run(
        "fsck.fat -n read.img && MTOOLS_SKIP_CHECK=1 mcopy -i read.img ::FILE.BIN back.bin && "
        "cmp back.bin file.bin && cmp read.img fat.img && cmp saved.img fat.img");
    EXPECT_EQ(judged.status, 0) << judged.output;
}

TEST(WrenFat, PassesThroughThePinsOfASmallDrive) {
    pass_fat_image({{"cylinders", 3}, {"primary_cylinders", 2}, {"heads", 4}}, 40'000, "pins");
}

TEST(FullWrenFat, FillsAWholeDriveAtTlm) {
    pass_fat_image({{"primary_cylinders", 635}, {"heads", 5}}, 27'000'000, "tlm");
}

TEST(WrenSystem, TheWaveformHasTheNamesThatTheLayoutShows) {
    const scratch_folder folder;
    const auto run =
        folder.run("platter run wren-sector --vcd run.vcd && sed '/^$enddef/q' run.vcd");
    ASSERT_EQ(run.status, 0) << run.output;
    std::set<std::string> declared;
    std::vector<std::string> scopes{""};
    std::istringstream header(run.output);
    for (std::string word, skipped, name; header >> word;) {
        if (word == "$scope" && header >> skipped >> name) {
            scopes.push_back(scopes.back() + name + ".");
        } else if (word == "$upscope") {
            scopes.pop_back();
        } else if (word == "$var" && header >> skipped >> skipped >> skipped >> name >> word) {
            declared.insert(scopes.back() + name + (word == "$end" ? "" : word));
        }
    }
    std::ifstream layout(source_folder() / "waveforms/wren-9415-3.gtkw");
    int shown = 0;
    for (std::string line; std::getline(layout, line);) {
        if (std::islower(line.front()) != 0) {
            EXPECT_EQ(declared.count(line), 1U) << line;
            shown += line.rfind("wren.", 0) == 0 ? 1 : 0;
        }
    }
    // The 14 of the command cable, the 7 of one data cable, and 3 of each of the others.
    EXPECT_EQ(shown, 27);
}

TEST(WrenSystem, TakesDefectsErrorRatesAndAnImage) {
    const scratch_folder folder;
    folder.write("in.img", random_bytes(200 * 512));
    const json drive = json::parse(R"({
        "image": "in.img", "interleave": 4, "random_defects": 5, "error_rates": {"soft": 1e-5},
        "defects": [{"cylinder": 1, "head": 0, "byte": 300, "bits": 9,
                     "recovered_by": {"offset": "minus", "strobe": "late"}}]})");
    const json steps = json::parse(R"([
        {"cdb": "08 00 00 55 01 80", "expect": {"status": 2}},
        {"read": {"lba": 0, "blocks": 200}, "expect": {"data_in_file": "in.img"}},
        {"cdb": "e8 00 00 00 00 00", "expect": {"data_bytes": 52}}])");
    const run_outcome run =
        run_scenario(folder, {{"system", wren_system(drive)}, {"steps", steps}}, "--level tlm");
    EXPECT_EQ(run.status, 0) << run.output;
}

TEST(WrenSystem, NamesThePlaceAndTheCauseOfAMistake) {
    const scratch_folder folder;
    for (const auto& [drive, message] : std::vector<std::pair<std::string, std::string>>{
             {R"({"model": "st412"})", "drives[0].model"},
             {R"({"save": "out.emu"})", "saved as a raw image"},
             {R"({"interleave": 17})", "drives[0].interleave"},
             {R"({"random_defects": 64})", "at most 63 defects"},
             {R"({"error_rates": {"soft": 0.5}})", "error_rates.soft"},
             {R"({"defects": [{"cylinder": 656, "head": 0, "byte": 60}]})",
              "defects[0]: a factory"},
             {R"({"defects": [{"cylinder": 1, "head": 0, "byte": 60, "recovered_by": {}}]})",
              "name an \"offset\""}}) {
        const run_outcome run = run_scenario(
            folder, {{"system", wren_system(json::parse(drive))}, {"steps", json::array()}});
        EXPECT_EQ(run.status, 2) << drive;
        EXPECT_THAT(run.output, HasSubstr(message));
    }
}

json any_wren_fault(int lba) {
    json fault = any_of<json>({
        {{"kind", "error_burst"}, {"lba", lba}, {"bits", 1 + any_below(12)}, {"reads", 2}},
        {{"kind", "error_burst"}, {"lba", lba}, {"recovered_by", {{"offset", "plus"}}}},
        {{"kind", any_of<std::string>({"damaged_id", "missing_id_mark", "missing_data_mark"})},
         {"lba", lba},
         {"reads", 1}},
        {{"kind", "wrong_cylinder"}, {"cylinders", 1}},
        {{"kind", "speed_error"}, {"percent", (any_below(27) - 13) / 10.0}},
        {{"kind", any_of<std::string>({"no_index", "not_ready", "write_fault", "no_write_current",
                                       "endless_seek", "power_loss"})},
         {"lasts", fmt::format("{}us", 1 + any_below(30'000))}},
    });
    fault["after"] = fmt::format("{}us", any_below(2) * any_below(20'000));
    return fault;
}

json any_wren_steps() {
    const int lun = any_below(4) == 0 ? 1 : 0;
    const int lba = any_below(200);
    const int opcode = any_of<int>({0x00, 0x01, 0x05, 0x06, 0x07, 0x08, 0x08, 0x08, 0x09, 0x0a,
                                    0x0a, 0x0a, 0x0b, 0x0e, 0x10, 0xe4, 0xe7, 0xe8});
    json command{{"cdb", fmt::format("{:02x}{:06x}{:02x}{:02x}", opcode, lun << 21 | lba,
                                     1 + any_below(5), any_of<int>({0x00, 0x80, 0x80, 0x20}))},
                 {"data_out_file", opcode == 0x0e ? "spare.bin" : "data.bin"}};
    const json wait{{"wait", fmt::format("{}ns", any_below(17'000'000))}};
    const json sense{{"cdb", "03 00 00 00 00 00"}};
    const json read_back{{"cdb", fmt::format("08{:06x}0280", lun << 21 | lba)}};
    switch (any_below(6)) {
        case 0: return {wait, command, sense};
        case 1:
            return {{{"parallel", {command, {{"sequence", {wait, {{"reset", true}}}}}}}},
                    read_back};
        case 2:
        case 3: return {{{"fault", any_wren_fault(lba)}, {"lun", lun}}, command, sense, read_back};
        default: return {command, sense, read_back};
    }
}

void wren_levels_agree() {
    const scratch_folder folder;
    const int sector_bytes = any_of<int>({256, 512});
    folder.write("data.bin", random_bytes(4096));
    folder.write("spare.bin",
                 bytes{0, static_cast<std::uint8_t>(sector_bytes == 512 ? 1 : 2), 128});
    // Few cylinders and a quick return to zero keep the runs at pins short.
    json drive{{"model", write_drive(folder, "wren-9415-19", json::parse(R"({
                    "cylinders": 10, "primary_cylinders": 6, "spin_up": "10ms",
                    "seek": {"one_track": "4ms", "average": "6ms", "maximum": "9ms"},
                    "timing": {"rtz_extra": {"max": "20ms"},
                               "head_load": {"min": "0s", "typical": "1ms", "max": "9ms"}}})"))},
               {"interleave", 1 + any_below(4)},
               {"random_defects", any_below(4)},
               {"error_rates",
                {{"soft", any_of<double>({0, 3e-5})},
                 {"hard", any_of<double>({0, 0, 1e-5})},
                 {"seek", any_of<double>({0, 0.2})}}}};
    json scenario{{"system", wren_system(drive, {{"sector_bytes", sector_bytes}})},
                  {"steps", json::array()},
                  {"seed", any_below(1000)},
                  {"corner", any_of<std::string>({"min", "typical", "max", "random"})}};
    scenario["system"]["targets"][0]["drives"].push_back(drive);
    bool faulty = false;
    for (int left = 1 + any_below(4); left > 0; --left) {
        for (const json& step : any_wren_steps()) {
            scenario["steps"].push_back(step);
            faulty = faulty || (step.contains("fault") && !step["fault"].contains("lba"));
        }
    }
    RC_LOG() << scenario.dump();
    const run_outcome fast = run_scenario(folder, scenario, "--level tlm");
    scenario["system"]["level"] = any_of<std::string>({"pins", "pins", "tlm"});
    scenario["system"]["targets"][0]["cable_level"] = "pins";
    const run_outcome exact = run_scenario(folder, scenario);
    RC_LOG() << "\n" << exact.output;
    // A drive's fault may well break a rule. Nothing else does.
    RC_ASSERT(exact.report["violations"].empty() || faulty);
    RC_ASSERT(!fast.report["commands"].empty());
    RC_ASSERT(difference_between(exact.report, fast.report) == std::string());
}

TEST(WrenLevels, AgreeOnRandomScenarios) {
    EXPECT_TRUE(holds_for(6, wren_levels_agree));
}

TEST(FullWrenLevels, AgreeOnManyRandomScenarios) {
    EXPECT_TRUE(holds_for(200, wren_levels_agree));
}

}  // namespace
}  // namespace platter::test
