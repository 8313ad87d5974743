#include <platter/capture/detail/bus_layout.h>

#include "captures.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

using namespace capture::detail;
using testing::HasSubstr;

std::string changes(const std::string& vcd, const std::string& name = "a") {
    return changes_in_text(vcd + "\n", "a.vcd", name);
}

std::string changes_in_large(const std::string& vcd, const std::string& name = "a") {
    return changes_in([&] { return open_text(text_source(vcd), "a.vcd"); }, name);
}

std::string with_body(const std::string& body, const std::string& timescale = "1ps") {
    return "$timescale " + timescale +
           " $end\n$var wire 1 ! a $end\n$var wire 4 # v [3:0] $end\n$enddefinitions $end\n" + body;
}

TEST(VcdReader, TakesAnyLayoutOfTokens) {
    EXPECT_EQ(changes(with_body("#0 0! #5\r\n1!\r\n$comment #9 0! $end #7\t0!")),
              "0=0 5=1 7=0 end@7 ");
}

TEST(VcdReader, TakesCodesThatLookLikeTimesOrKeywords) {
    const std::string vcd =
        "$timescale 1ps $end $var wire 2 #1 a $end $var wire 2 #1 twin $end $var wire 1 $long b "
        "$end $enddefinitions $end #0 b10 #1 1$long #2 b1 #1 0$long";
    EXPECT_EQ(changes(vcd), "0=2 2=1 end@2 ");
    EXPECT_EQ(changes(vcd, "twin"), "0=2 2=1 end@2 ");
    EXPECT_EQ(changes(vcd, "b"), "0=1 2=0 end@2 ");
}

TEST(VcdReader, ScalesTime) {
    EXPECT_EQ(changes(with_body("#3 1!", "\n244\nns\n")), "732000=1 end@732000 ");
    EXPECT_EQ(changes(with_body("#3.0 1! #3.5 0!", "1 ns")), "3000=1 3500=0 end@3500 ");
    EXPECT_EQ(changes(with_body("#25 1! #29 0! #30 1!", "100fs")), "2=0 3=1 end@3 ");
    EXPECT_EQ(changes(with_body("#5000000000 1! #5000000000 0!")), "5000000000=0 end@5000000000 ");
    EXPECT_EQ(changes("$var wire 1 ! a $end $dumpvars 0! #2 1!"),
              "0=0 2000=1 end@2000 (the file has no $timescale, so its times are taken as ns)");
}

TEST(VcdReader, ExtendsShortVectorsAndKnowsNineValues) {
    EXPECT_EQ(
        changes(with_body("#0 b1 # #1 bX1 # #2 bz1 # #3 bHL10 # #4 bUW-1 # #5 B00011 #"), "v"),
        "0=1 1=1?e 2=1 3=a 4=1?e 5=3 end@5 ");
}

TEST(VcdReader, FindsBitsInAnyRange) {
    const std::string vcd =
        "$timescale 1ps $end $scope module $end $scope vhdl_record t $end $attrbegin misc 1 $end "
        "$var wire 4 ! up[0:3] $end $var wire 1 a bit [1] $end $upscope $end $scope module t $end "
        "$var wire 1 b bit [0] $end $var reg 2 c \\x/y[1].z [1:0] $end $var real 64 r r $end "
        "$var event 1 e e $end $var string 0 s s $end $upscope $end $upscope $end "
        "$enddefinitions $end #0 b1100 ! 1a 0b b10 c r1.5 r 1e sword s";
    EXPECT_EQ(changes(vcd, "T.UP"), "0=3 end@0 ");
    EXPECT_EQ(changes(vcd, "up[2:1]"), "0=1 end@0 ");
    EXPECT_EQ(changes(vcd, "t.bit"), "0=2 end@0 ");
    EXPECT_EQ(changes(vcd, "bit[1]"), "0=1 end@0 ");
    EXPECT_EQ(changes(vcd, "x/y[1].z"), "0=2 end@0 ");
}

TEST(VcdReader, EndsAStretchAtDumpoff) {
    EXPECT_EQ(changes(with_body("#0 1! #4 $dumpoff x! $end #9 $dumpon 0! $end #11")),
              "0=1 end@4 9=0 end@11 ");
}

TEST(VcdReader, NamesTheLineAndTheCause) {
    const std::vector<std::pair<std::string, std::string>> broken{
        {"", "a.vcd:1: the file is empty"},
        {"hello", "a.vcd:1: this is no VCD"},
        {"$date\nnow", "a.vcd:2: the file ends before the $end of \"$date\""},
        {"$var wire 1 ! a $end\n", "a.vcd:1: the file ends before $enddefinitions"},
        {"$var wire 1 ! a\n$var wire 1 # b $end", "a.vcd:2: the $var before this has no $end"},
        {"$var wire -1 ! a $end", "a.vcd:1: the width \"-1\" is not a whole number"},
        {"\n$timescale 0 ns $end", "a.vcd:2: the timescale \"0ns\" is no time"},
        {with_body("#5\n#4"), "a.vcd:6: the time goes back from 0.005 ns to 0.004 ns"},
        {with_body("#5x"), "a.vcd:5: \"#5x\" is not a time"},
        {with_body("#18446744073709551617"), "a.vcd:5: the time \"#18446744073709551617\" is past"},
        {with_body("#9999999", "1s"), "a.vcd:5: the time \"#9999999\" is past"},
        {with_body("\n\n1?"), "a.vcd:7: no $var has the code \"?\""},
        {with_body("b12 !"), R"(a.vcd:5: "12" is no value for "a")"},
        {with_body("b10 !"), "a.vcd:5: a value of 2 bits is too wide for \"a\""},
        {with_body("r1.5 !"), "a.vcd:5: \"a\" is a line, but has a real"},
        {with_body("?"), "a.vcd:5: expected a time or a value"},
        {with_body(std::string("1!\n\0", 4)), "a.vcd:6: the byte 00h cannot be in a VCD"}};
    for (const auto& [vcd, message] : broken) {
        EXPECT_THAT(changes(vcd), testing::StartsWith(message));
    }
    EXPECT_THAT(changes_in_large(with_body(std::string(40 << 20, 'b'))),
                HasSubstr("a.vcd:5: a word is longer than the limit"));
}

TEST(VcdReader, TakesTheRateFromSigroksMetaLines) {
    const std::string vcd = "META samplerate: 100000000\nMETA trigger: none\n" + with_body("#3 1!");
    EXPECT_EQ(changes(vcd), "3=1 end@3 ");
    EXPECT_EQ(open_text(text_source(vcd), "a.vcd")->header().sample_period, 10ns);
}

TEST(VcdReader, CountsSamplesAndWindowsInAnIlasVcd) {
    EXPECT_EQ(changes("$timescale 1ps $end $var reg 1 ! a $end $var reg 1 t _TRIGGER $end $var reg "
                      "1 w _WINDOW $end $enddefinitions $end #0 0! 0w #2 1! #4 1w #5 0! #7"),
              "0=0 20=1 end@30 40=1 50=0 end@70 ");
}

TEST(VcdReader, NeverTakesACutWordForAShorterOne) {
    const std::string start =
        "$timescale 1ps $end $var wire 1 ! a $end $var wire 1 !x b $end $var wire 4 v v $end "
        "$enddefinitions $end\n#0 0!\n#100\n";
    for (const std::string end : {"1!", "1", "1! b10", "1! b10 ", "1! b10 !", "1! $comm", "1! r1.",
                                  "1! $comment a b\n", "1! $comment $en"}) {
        EXPECT_EQ(changes_in_text(start + end, "a.vcd", "a"),
                  "0=0 end@100 (the file is cut short in line 4, and is judged up to 0.1 ns)")
            << end;
    }
    for (const std::string end : {"1! #", "1! #12", "1! 1!x", "1! b10 v", "1! $comment $end"}) {
        EXPECT_THAT(changes_in_text(start + end, "a.vcd", "a"),
                    testing::StartsWith("0=0 100=1 end@100 (the last line has no end"))
            << end;
    }
    EXPECT_THAT(changes_in_text(start + "1?", "a.vcd", "a"), HasSubstr("no $var has the code"));
}

TEST(VcdReader, RefusesDeclarationsPastTheLimits) {
    std::string scopes;
    for (int i = 0; i <= 250'000; ++i) {
        scopes += fmt::format("$scope a {} $end $upscope $end\n", i);
    }
    EXPECT_EQ(changes_in_large(scopes),
              "a.vcd:250001: it has more scopes than the limit of 250,000; dump fewer");
    // Each of these has a path of 8,000 bytes.
    std::string reopened = "$scope a " + std::string(8000, 'n') + " $end\n";
    for (int i = 0; i < 40'000; ++i) {
        reopened += "$scope a b $end $upscope $end\n";
    }
    EXPECT_THAT(changes_in_large(reopened), HasSubstr("larger than the limit of 256 MiB"));
}

TEST(FullVcdReader, RefusesVariablesPastTheLimit) {
    std::string variables;
    for (int i = 0; i < 2'000'000; ++i) {
        variables += "$var wire 1 ! a $end\n";
    }
    EXPECT_THAT(changes_in_large(variables + "#0 1!\n"), testing::StartsWith("0=1 end@0 "));
    EXPECT_EQ(changes_in_large(variables + "$var wire 1 ! a $end"),
              "a.vcd:2000001: it has more variables than the limit of 2,000,000; dump fewer");
}

TEST(VcdReader, ReadsWhatNineToolsWrite) {
    const path samples = shared_folder() / "data/vcd-dialects";
    if (!std::filesystem::exists(samples)) {
        GTEST_SKIP() << samples << " is absent";
    }
    const std::vector<std::array<const char*, 3>> expected{
        {"amaranth", "top.clk", "0=0 500000=1 1000000=0 "},
        {"gtkwave", "ENUM2_IN", "10000=1 20000=2 end@40000 "},
        {"icarus", "top.out", "0=0?3 2000000000000=0 6000000000000=1 8000000000000=2 "},
        {"migen", "sys_clk", "0=0 3000=1 6000=0 "},
        {"nvc", "rr.c", "0=0?f 50000=4?3 100000=a end@150000 "},
        {"questa", "tb_uart.clk", " 4360000=0 4370000=1 end@4370000 "},
        {"sigrok", "TCK", "0=1 2069391500000=0 2069392375000=1 "},
        {"verilator", "Foobar.io_y", "0=1 10000000000000=0 20000000000000=1 "},
        {"vivado_ila", "_WINDOW", "end@850 "}};
    for (const auto& [tool, signal, part] : expected) {
        const path file = samples / (std::string(tool) + ".vcd");
        EXPECT_THAT(changes_in([&] { return open_capture(file); }, signal), HasSubstr(part));
    }
}

TEST(BusLayouts, HaveEveryLineThatARuleNames) {
    for (const bus_layout& bus :
         {scsi_layout(scsi::standard::scsi2, true), layout_of("st506"), layout_of("wren")}) {
        std::vector<std::string> lines = needs_of(bus, verify::rule{});
        lines.emplace_back(verify::drivers);
        for (const verify::rule& row : *bus.rules) {
            EXPECT_THAT(words_of(row.lines), testing::IsSubsetOf(lines)) << row.id;
            if (row.marked_lines != verify::any_line) {
                EXPECT_THAT(words_of(row.marked_lines), testing::IsSubsetOf(lines)) << row.id;
            }
        }
    }
}

}  // namespace
}  // namespace platter::test
