// Captures that other tools wrote.
#include "captures.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

class Simulator : public CaptureTest {
protected:
    void simulate(const std::string& command) const {
        const auto outcome =
            folder.run("cp " + shell_word(source_folder() / "testbenches/capture") +
                       "/sasi_command.* . && " + command);
        ASSERT_EQ(outcome.status, 0) << outcome.output;
    }

    void icarus(int bug, const std::string& options = "") const {
        simulate(fmt::format("iverilog -Psasi_command.BUG={} sasi_command.v && vvp a.out {}", bug,
                             options));
    }

    void expect_the_command(const std::string& arguments) const {
        const run_outcome checked = check(arguments + " --bus sasi");
        ASSERT_EQ(checked.status, 0) << checked.output;
        EXPECT_THAT(checked.output,
                    testing::ContainsRegex(
                        R"(7 to 2 .*\(c1 00 00 00 02 00\); 2 bytes in: 5a 81; status 02h)"));
        EXPECT_EQ(checked.report["commands"].size(), 1);
        EXPECT_EQ(rule_in(checked.report, "scsi.data_setup")["checks"], 10);
    }

    void expect_refusal(const std::string& arguments, const std::string& message) const {
        const auto outcome = folder.run("platter check " + arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        EXPECT_THAT(outcome.output, testing::HasSubstr(message));
    }
};

using FullSimulator = Simulator;

TEST_F(Simulator, IcarusPlainGzippedAndPiped) {
    icarus(0);
    expect_the_command("sim.vcd");
    folder.run("gzip -c sim.vcd > packed; head -c 300 packed > cut.gz");
    expect_the_command("packed");
    EXPECT_EQ(folder.run("cat packed | platter check /dev/stdin --bus sasi").status, 0);
    expect_refusal("cut.gz --bus sasi", "the gzipped data is cut short");
}

TEST_F(Simulator, IcarusFstUnderAnyName) {
    icarus(0, "-fst");
    folder.run("mv sim.vcd './-a $(touch b); c'; head -c 200 ./-a* > cut.fst");
    expect_the_command("'./-a $(touch b); c'");
    EXPECT_FALSE(std::filesystem::exists(folder / "b"));
    expect_refusal("cut.fst --bus sasi", "the FST is cut short");
    EXPECT_THAT(folder.run("p=$(command -v platter); PATH= $p check ./-a* --bus sasi").output,
                testing::HasSubstr("it needs fst2vcd, from the package gtkwave"));
}

TEST_F(Simulator, AKilledOnesFstIsReadBesideItsNames) {
    folder.write(
        "stall.v",
        "module stall; initial begin #7900 $dumpflush; #1000 $display(\"flushed\"); $fflush; "
        "while (1) begin end end endmodule");
    simulate(
        "iverilog sasi_command.v stall.v && mkfifo said && { vvp a.out -fst > said & } && "
        "grep -q flushed said && kill -KILL $! && ! wait $!");
    const run_outcome checked = check("sim.vcd --bus sasi");
    EXPECT_EQ(checked.status, 0) << checked.output;
    EXPECT_THAT(checked.output, testing::HasSubstr("note: the file is cut short"));
    EXPECT_THAT(checked.output, testing::HasSubstr("unfinished"));
}

TEST_F(Simulator, Ghdl) {
    simulate(
        "ghdl -a --std=08 sasi_command.vhd && ghdl --elab-run --std=08 sasi_command "
        "--vcd=sim.vcd --fst=sim.fst");
    expect_the_command("sim.vcd");
    expect_the_command("sim.fst");
}

TEST_F(FullSimulator, Verilator) {
    simulate("verilator --binary --trace -Wno-fatal sasi_command.v && obj_dir/Vsasi_command");
    expect_the_command("sim.vcd");
}

TEST_F(Simulator, ALateByteIsOneViolationUnlessASampleCouldHideIt) {
    icarus(1);
    const json found = check("sim.vcd --bus sasi").report["violations"];
    ASSERT_THAT(column(found, "rule"), testing::ElementsAre("scsi.data_setup"));
    EXPECT_EQ(found[0]["measured_ns"], 20);
    EXPECT_EQ(found[0]["time_ns"], 7820);
    EXPECT_EQ(check("sim.vcd --bus sasi --sample-period 35ns").status, 1);
    EXPECT_EQ(check("sim.vcd --bus sasi --sample-period 36ns").status, 0);
    EXPECT_EQ(check("sim.vcd --bus sasi --waive scsi.data_setup --junit a.xml").status, 0);
    EXPECT_THAT(folder.text("a.xml"), testing::HasSubstr("not captured: rst_n"));
}

TEST_F(Simulator, AnUnknownByteIsOneViolation) {
    icarus(2);
    const run_outcome checked = check("sim.vcd --bus sasi");
    EXPECT_EQ(checked.status, 1);
    EXPECT_THAT(column(checked.report["violations"], "rule"),
                testing::ElementsAre("capture.unknown_value"));
    EXPECT_THAT(checked.output, testing::HasSubstr("the value of db_n was unknown"));
    EXPECT_EQ(check("sim.vcd --bus sasi --waive capture.unknown_value").status, 0);
}

TEST_F(Simulator, AMapInvertsAndGathersBits) {
    icarus(0);
    folder.run("sed -i 's/_N /_wire /' sim.vcd");
    expect_refusal("sim.vcd --bus sasi", R"("bsy_n": "!sasi_command.bsy")");
    json map{{"db_n", {"!db[0]", "DB_wire[7:1]"}}};
    for (const std::string line : {"bsy", "sel", "req", "ack", "msg", "cd", "io"}) {
        map[line + "_n"] = "!sasi_command." + line;
    }
    folder.write("map.json", map.dump());
    expect_the_command("sim.vcd --map map.json");
    for (const auto& [text, message] :
         {std::pair{R"({"bsy_n": "busy"})",
                    R"(map.json:1: bsy_n: the capture has no signal "busy")"},
          std::pair{R"({"bsy_n": "db"})", "bsy_n has only 1 line"},
          std::pair{R"({"db_n": "value"})", "could be"}, std::pair{R"({"bsy": "bsy"})", "bsy_n"}}) {
        folder.write("map.json", text);
        expect_refusal("sim.vcd --bus sasi --map map.json", message);
    }
}

TEST_F(Simulator, BadUsageLosesNothing) {
    icarus(0);
    const std::string before = folder.text("sim.vcd");
    expect_refusal("sim.vcd --bus sasi --report ./sim.vcd", "name another file");
    expect_refusal("sim.vcd --bus ide", "unknown bus");
    folder.write("run.json", R"({"system": {"bus": "scsi", "targets": []}, "steps": []})");
    for (const std::string command :
         {"check sim.vcd --bus SCSI", "rules --bus scsi", "run run.json"}) {
        EXPECT_THAT(folder.run("platter " + command).output,
                    testing::HasSubstr(R"(did you mean "scsi1" or "scsi2"?)"));
    }
    expect_refusal("none.vcd --bus sasi", "none.vcd");
    expect_refusal("sim.vcd --bus sasi --extract a", "for a drive cable");
    expect_refusal("sim.vcd --bus sasi --sample-period 5", "is no time");
    expect_refusal("sim.vcd --bus sasi --scope nowhere", "it has no scope");
    folder.write("profile.json", R"({"pulse": true})");
    expect_refusal("sim.vcd --bus sasi --profile profile.json", "profile.json:1");
    EXPECT_EQ(folder.text("sim.vcd"), before);
}

TEST_F(Simulator, TwoBusesNeedAScopeAndAnIdleOneDoesNotPass) {
    folder.write(
        "two.vcd",
        "$scope module a $end $var wire 1 ! req_n $end $var wire 1 # ack_n $end $upscope $end "
        "$scope module b $end $var wire 1 % req_n $end $var wire 1 & ack_n $end $upscope $end "
        "$enddefinitions $end #0 1! 1# 1% 1& #100");
    expect_refusal("two.vcd --bus sasi", "choose with --scope");
    const run_outcome checked = check("two.vcd --bus sasi --scope B");
    EXPECT_EQ(checked.status, 1);
    EXPECT_THAT(checked.output, testing::HasSubstr("nothing happened"));
}

/// The read-data lines of real drives, from github.com/raszpl/sigrok-disk. The expected results
/// are those on which two other decoders agree.
class RealDrive : public CaptureTest {
protected:
    void SetUp() override {
        if (!std::filesystem::exists(captures)) {
            GTEST_SKIP() << captures << " is absent";
        }
    }

    void load(const std::string& name, const char* format, int cylinder, int head) {
        folder.write("map.json", R"({"read_data": "0"})");
        const run_outcome checked =
            check(shell_word(captures / ("hdd_mfm_" + name)) +
                  " --bus st506 --map map.json --waive st506.read_pulse_width --extract a.bin");
        ASSERT_EQ(checked.status, 0) << checked.output;
        EXPECT_EQ(checked.report["track_format"], format);
        sectors = checked.report["sectors"];
        EXPECT_THAT(column(sectors, "id_ok"), testing::Each(true));
        EXPECT_THAT(column(sectors, "cylinder"), testing::Each(cylinder));
        EXPECT_THAT(column(sectors, "head"), testing::Each(head));
        hash = folder.run("sha256sum a.bin").output.substr(0, 64);
    }

    std::ptrdiff_t good() const {
        const std::vector<json> states = column(sectors, "data_ok");
        return std::count(states.begin(), states.end(), true);
    }

    path captures = shared_folder() / "data/st506-captures";
    json sectors;
    std::string hash;
};

TEST_F(RealDrive, Wd1003) {
    ASSERT_NO_FATAL_FAILURE(load("WD1003V-MM2.sr", "western-digital", 0, 0));
    EXPECT_EQ(sectors.size(), 17);
    EXPECT_EQ(good(), 17);
    EXPECT_EQ(hash, "e8b31e302d11fbf7da124b537ba2d44f88e165da03c6557e2b0f6dc486e025bb");
}

TEST_F(RealDrive, Ev346) {
    ASSERT_NO_FATAL_FAILURE(load("EV346.sr", "western-digital", 819, 2));
    EXPECT_EQ(sectors.size(), 17);
    EXPECT_EQ(good(), 17);
    EXPECT_EQ(hash, "d000c9f6de132a00a70a58dfc24883de570298dfe205a80dcef2b2cc2293c71f");
}

TEST_F(RealDrive, Rqdx3) {
    ASSERT_NO_FATAL_FAILURE(load("RQDX3.sr", "dec", 0, 0));
    ASSERT_EQ(sectors.size(), 20);
    EXPECT_EQ(good(), 19);
    EXPECT_EQ(sectors[19]["data"], "cut_off");
    EXPECT_EQ(hash, "8c640e104c79ca1947f5863f2e2d89e1434a571c69da64130e395230ead64c22");
}

// The same track, from another revolution.
TEST_F(RealDrive, Rqdx3AsDsviewSavesIt) {
    ASSERT_NO_FATAL_FAILURE(load("RQDX3.dsl", "dec", 0, 0));
    EXPECT_EQ(hash, "8c640e104c79ca1947f5863f2e2d89e1434a571c69da64130e395230ead64c22");
}

TEST_F(RealDrive, ASessionCutShortGivesItsFirstSectorsUnderTheSuggestedMap) {
    for (const std::string name : {"RQDX3.sr", "RQDX3.dsl"}) {
        ASSERT_NO_FATAL_FAILURE(load(name, "dec", 0, 0));
        const std::string file = shell_word(captures / ("hdd_mfm_" + name));
        folder.write("map.json", map_in(check(file + " --bus st506").output));
        folder.run("head -c 25000 " + file + " > cut");
        const run_outcome cut = check("cut --bus st506 --map map.json");
        EXPECT_THAT(cut.output, testing::HasSubstr("note: the file is cut short after"));
        ASSERT_GT(cut.report["sectors"].size(), 5) << cut.output;
        EXPECT_EQ(cut.report["sectors"][4], sectors[4]);
    }
}

TEST_F(RealDrive, Ams1100WithItsRealError) {
    ASSERT_NO_FATAL_FAILURE(load("AMS1100M4.sr", "western-digital", 622, 1));
    EXPECT_EQ(sectors.size(), 17);
    EXPECT_EQ(good(), 16);
    for (const json& sector : sectors) {
        EXPECT_EQ(sector["burst_bits"], sector["sector"] == 9 ? 5 : 0);
        EXPECT_EQ(sector["flagged_bad"], sector["sector"] == 1);
    }
}

}  // namespace
}  // namespace platter::test
