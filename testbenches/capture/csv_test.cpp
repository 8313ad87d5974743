// The forms are those of the makers' documents, which docs/capture-files.md names.
#include "analyser_files.h"
#include "captures.h"

namespace platter::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

std::string csv_changes(const std::string& csv, const std::string& name = "a") {
    return changes_in_text(csv, "a.csv", name);
}

std::string ila_with(const std::string& rest) {
    return "Sample in Buffer,Sample in Window,TRIGGER," + rest;
}

TEST(CsvReader, TakesATableHoweverItWasSaved) {
    const std::string plain = "Time [s],b,a\n0.000000000,1,0\n0.000016460,1,1\n1.5,0,1\n";
    for (const std::string& csv : std::vector<std::string>{
             plain, "\xef\xbb\xbf" + plain, in_utf16(plain), in_utf16(plain).substr(2),
             "sep=,\nRun 4, bench 2\n\n" + plain + ",,\n \n", "```csv\n" + plain + "```\n",
             "Time[s], b, a\r\n0.000000000000000, 1, 0\r\n0.000016460000000, 1, 1\r\n1.5, 0, 1",
             "Time [s];b;a;\r0;1;0;\r0,00001646;1;1;\r1,5;0;1;\r",
             "\"TIME [S]\",\"b,\"\"\",\"A \"\n\"0\",\"x\ny\",0\n0.00001646,,1\n1.5,\"\",\"1\"\n",
             "Time [s],a\n0,0.0\n\"1,646E-05\",1.0\n1.5e0,1\n",
             "a\tTime (us)\n\tus\n0\t0\n1\t16.46\n1\t1500000\n",
             "; Sample rate: 50 MHz\nTime(s), b, a\n0,1,0\n1.646e-05,1,1\n1.5,0,1\n"}) {
        EXPECT_EQ(csv_changes(csv), "0=0 16460000=1 end@1500000000000 ") << csv;
    }
}

TEST(CsvReader, CountsFromTheFirstRowBeforeATriggerOrByTheClock) {
    EXPECT_EQ(csv_changes("Time [s],a\n-0.000000002,0\n0,1\n0.000000001,0\n"),
              "0=0 2000=1 3000=0 end@3000 "
              "(times count from the first row, which the file puts at -0.000000002)");
    EXPECT_THAT(csv_changes("Time [s],a\n2023-12-31T23:59:59.999999990+00:00,0\n"
                            "2024-01-01T00:00:00.000000010Z,1\n2024-01-01 01:30:01+01:30,1\n"),
                StartsWith("0=0 20000=1 end@1000000010000 (times count from the first row"));
    EXPECT_EQ(csv_changes("Time [s],a\n2,1\n"), "2000000000000=1 end@2000000000000 ");
}

TEST(CsvReader, TakesLogic1sSamplesAndNumbers) {
    EXPECT_EQ(csv_changes("Sample, a\n0, 1\n7, 0\n"), "0=1 70=0 end@70 ");
    for (const std::string csv :
         {"Sample, Data[Hex]\n0, 1A\n1, 0x8000\n", "Sample, Data[Dec]\n0, 26\n1, 32768\n",
          "Sample, Data[Bin]\n0, 11010\n1, 0b1000 0000 0000 0000\n"}) {
        EXPECT_EQ(csv_changes(csv, "Data"), "0=1a 10=8000 end@10 ") << csv;
    }
}

TEST(CsvReader, LeavesGapsUnjudged) {
    EXPECT_THAT(csv_changes("Time [ns],a\n0,X\n1,1\n2,X\n3,1\n4,X\n"),
                StartsWith("1000=1 end@2000 3000=1 end@4000 (the capture has 2 parts"));
    EXPECT_THAT(csv_changes("Time [ns],v[0],v[1]\n0,1,X\n1,1,1\n", "v"),
                StartsWith(R"(1000=3 end@1000 ("v[1]" has no data in line 2)"));
    EXPECT_THAT(csv_changes(ila_with("GAP,v[7:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n"
                                     "0,0,1,0,10\n1,1,0,1,XX\n2,2,0,0,11\n"),
                            "v"),
                StartsWith("0=10 end@10 20=11 end@20 "));
}

TEST(CsvReader, ReadsAnIlasRadixesAndWindows) {
    const std::string csv = ila_with(
        "u/c[7:0],u/h[9:0],u/o[9:0],u/b[9:0],u/u[9:0],u/s[9:0],u/up[0:9]\n"
        "Radix - UNSIGNED,UNSIGNED,UNSIGNED,ASCII,HEX,OCTAL,BINARY,UNSIGNED,SIGNED,HEX\n"
        "0,0,1,\",\",010,0020,0000010000,16,16,020\n"
        "1,1,0,\"\"\",3fE,1776,1111111110,1022,-2,1ff\n"
        "2,0,1,\"\",3fe,1776,1111111110,1022,-2,1ff\n"
        "3,1,0,\"a\",200,1000,1000000000,512,-512,1\n");
    for (const std::string name : {"u/h", "u.o", "b", "u", "s[9:0]", "up"}) {
        EXPECT_THAT(csv_changes(csv, name),
                    StartsWith("0=10 10=3fe end@10 20=3fe 30=200 end@30 (the capture has 2 parts"))
            << name;
    }
    EXPECT_THAT(csv_changes(csv, "c"), StartsWith(R"(a.csv:1: "u/c[7:0]" is in ASCII)"));
}

TEST(CsvReader, DropsALastRowThatMayBeCut) {
    for (const std::string end : {"2", "2,", "2,\"1", "2,1,", "2,1,1"}) {
        EXPECT_EQ(csv_changes("Sample,a,Data[Hex]\n0,0,1\n1,0,2\n" + end, "Data"),
                  "0=1 10=2 end@10 (the file is cut short in line 4, and is judged up to 0.01 ns)")
            << end;
    }
    EXPECT_THAT(csv_changes("a,Time [ns]\n0,0.50\n1,1.2"),
                StartsWith("500=0 end@500 (the file is"));
    EXPECT_THAT(csv_changes(in_utf16("Sample,a\n0,1\n") + "1"), HasSubstr("the file is cut short"));
}

TEST(CsvReader, SaysWhenASpreadsheetMayHaveRoundedTheTimes) {
    EXPECT_THAT(csv_changes("Time [s],a\n0,0\n1.65E-05,1\n"),
                HasSubstr("may have rounded the times, such as 1.65E-05 in line 3"));
}

TEST(CsvReader, NamesTheLineAndTheCause) {
    const std::string radix = "a[3:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,";
    const std::vector<std::pair<std::string, std::string>> broken{
        {"0.1,1\n0.2,0\n", "1: this is no VCD, FST, session or analyser's CSV"},
        {"Time [s],a\n", "1: the file ends before its first row of values"},
        {"Time [s],a,b\n0,5,1,0\n",
         "2: this row has 4 cells, but line 1 names 3 columns; a decimal"},
        {"Time [s],a,note\n0,1,\n1,0,1,\n", "3: this row has 4 cells"},
        {"Time [s],a,b\n0,1\n1,1,1\n", "2: this row has 2 cells"},
        {"Time [s],a\n0,3.3\n", R"(2: "3.3" under "a" is not 0, 1 or X)"},
        {"Time [s],a\n0,\n", R"(2: "" under "a" is not 0, 1 or X)"},
        {"Time [s];a\n1.500.000;1\n", R"(2: "1.500.000" under "Time [s]" is no time)"},
        {"Time [s],a\n2,1\n1,0\n", R"(3: the time goes back to "1")"},
        {"Time [s],a\n2,1\n2,0\n", "3: the row before has the same time"},
        {"Time [s],a\n0,1\n1e7,0\n", R"(3: the time "1e7" is past the limit)"},
        {"Time [s],a,a\n0,1,1\n", R"("a" could be)"},
        {"Time [s],b,Time [s],a\n", R"(1: it has two columns "Time [s]")"},
        {"Time [s],a,b\n0,1,\"x\n1,0,y\n", "2: a quote in this row is not closed"},
        {"Sample;a\n1.000;1\n", R"(2: "1.000" under "Sample" is no whole number)"},
        {"Time [s]" + std::string(4096, ','), "1: it has more columns than the limit of 4,096"},
        {in_utf16("Time [s],a\n") + std::string("\0\xdc", 2), "2: the text is not valid UTF-16"},
        {ila_with("a[3:0]\n0,0,1,10\n"), R"(1: "a[3:0]" is in no radix that)"},
        {ila_with(radix + "HEX,HEX\n"), "2: this row gives a radix to 5 columns"},
        {ila_with(radix + "HEX\n0,0,1,10\n"),
         R"(3: "10" under "a[3:0]" is no value of 4 bits in hex)"},
        {ila_with(radix + "SIGNED\n0,0,1,8\n"), "is no value of 4 bits in signed decimal"},
        {ila_with(radix + "HEX\n0,0,1,1\n2,2,0,1\n"), "4: sample 2 follows sample 0"}};
    for (const auto& [csv, message] : broken) {
        EXPECT_THAT(csv_changes(csv), HasSubstr(message));
    }
    EXPECT_EQ(csv_changes(std::string((1 << 20) + 1, 'a')),
              "a.csv:1: a row is longer than the limit of 1 MiB");
}

}  // namespace
}  // namespace platter::test
