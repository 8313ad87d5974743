#include <platter/base/error.h>
#include <platter/capture/detail/signal_index.h>

#include "captures.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

using namespace capture::detail;
using testing::HasSubstr;

/// "time=value" for each change of one signal, in ps and hex, with the unknown bits after a "?".
class change_list : public level_sink {
public:
    void on_instant(duration now, const levels& cables) override {
        text += fmt::format("{}={:x}{} ", now.count(), cables[0].asserted & ~cables[0].unknown,
                            cables[0].unknown != 0 ? fmt::format("?{:x}", cables[0].unknown) : "");
    }
    void on_end(duration now) override { text += fmt::format("end@{} ", now.count()); }

    std::string text;
};

std::string changes_in(std::unique_ptr<byte_source> source, const std::string& name) {
    try {
        vcd_reader reader(std::move(source), "a.vcd");
        std::vector<line_source> bits = signal_index(reader.header()).bits_of(name);
        for (std::size_t bit = 0; bit < bits.size(); ++bit) {
            bits[bit].line = 1U << bit;
        }
        change_list list;
        reader.play(bits, 1, list);
        return list.text;
    } catch (const input_error& error) {
        return error.what();
    }
}

/// The result must not depend on where the reads end.
std::string changes(const std::string& vcd, const std::string& name = "a") {
    std::string whole = changes_in(text_source(vcd), name);
    EXPECT_EQ(changes_in(text_source(vcd, 1), name), whole);
    return whole;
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
    EXPECT_EQ(changes("$var wire 1 ! a $end $dumpvars 0! #2 1!"), "0=0 2000=1 end@2000 ");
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
        {with_body("b10\n"), "a.vcd:5: the file ends in a value that has no code"},
        {with_body("b12 !"), R"(a.vcd:5: "12" is no value for "a")"},
        {with_body("b10 !"), "a.vcd:5: a value of 2 bits is too wide for \"a\""},
        {with_body("r1.5 !"), "a.vcd:5: \"a\" is a line, but has a real"},
        {with_body("?"), "a.vcd:5: expected a time or a value"},
        {with_body(std::string("1!\n\0", 4)), "a.vcd:6: the byte 00h cannot be in a VCD"}};
    for (const auto& [vcd, message] : broken) {
        EXPECT_THAT(changes(vcd), testing::StartsWith(message));
    }
    EXPECT_THAT(changes_in(text_source(with_body(std::string(40 << 20, 'b'))), "a"),
                HasSubstr("a.vcd:5: a word is longer than the limit"));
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
        {"vivado_ila", "_WINDOW", "end@85 "}};
    for (const auto& [tool, signal, part] : expected) {
        EXPECT_THAT(changes_in(open_capture(samples / (std::string(tool) + ".vcd")), signal),
                    HasSubstr(part));
    }
}

TEST(BusLayouts, NameOnlyRulesAndLinesThatExist) {
    for (const bus_layout& bus :
         {scsi_layout(scsi::standard::scsi2, true), layout_of("st506"), layout_of("wren")}) {
        std::vector<std::string> lines = needs_of(bus, std::string(bus.scope) + ".none");
        lines.emplace_back(drivers);
        std::vector<std::string> ids;
        for (const verify::rule& row : *bus.rules) {
            ids.emplace_back(row.id.substr(bus.scope.size() + 1));
        }
        for (const rule_needs& row : bus.needs) {
            EXPECT_THAT(words_of(row.lines), testing::IsSubsetOf(lines));
            EXPECT_THAT(words_of(row.rules), testing::IsSubsetOf(ids));
        }
    }
}

}  // namespace
}  // namespace platter::test
