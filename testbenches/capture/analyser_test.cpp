// A run's own lines, as analysers save them and as people pack them, whole and cut short.
#include "analyser_files.h"
#include "captures.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

class Analyser : public CaptureTest {
protected:
    void SetUp() override {
        run = record("first-sector", "--vcd-bits --vcd-only scsi --vcd-to 200us");
        table = table_of(folder.text("run.vcd"), 20);
    }

    void expect_first_command(const std::string& arguments) const {
        const run_outcome checked = check(arguments + " --bus sasi");
        ASSERT_EQ(checked.status, 0) << arguments << checked.output;
        const json& command = checked.report["commands"].at(0);
        EXPECT_EQ(command["cdb"], run["commands"][0]["cdb"]) << arguments;
        EXPECT_NEAR(command["start_ns"], run["commands"][0]["start_ns"], 1000) << arguments;
        EXPECT_THAT(checked.output, testing::Not(HasSubstr("cut short")));
    }

    void expect_refusal(const std::string& file, const std::string& message) const {
        const run_outcome checked = check(file + " --bus sasi");
        EXPECT_EQ(checked.status, 2) << file;
        EXPECT_THAT(checked.output, HasSubstr(file + ":"));
        EXPECT_THAT(checked.output, HasSubstr(message));
    }

    std::string changes_of(const std::string& file, const std::string& name) const {
        return changes_in([&] { return capture::detail::open_capture(folder / file); }, name);
    }

    json run;
    line_table table;
};

TEST_F(Analyser, SaleaesCsvHoweverItIsPacked) {
    table.names[0] = "Bsy N";
    folder.write("a.csv", saleae_csv(table));
    ASSERT_EQ(folder
                  .run("gzip -k a.csv && xz -k a.csv && bzip2 -k a.csv && zstd -q a.csv && "
                       "zip -q a.zip a.csv && zip -q - a.csv | cat > streamed.zip && "
                       "zip -q -0 -fz large.zip a.csv && iconv -t UTF-32BE a.csv > wide.csv")
                  .status,
              0);
    for (const std::string file : {"a.csv", "a.csv.gz", "a.csv.xz", "a.csv.bz2", "a.csv.zst",
                                   "a.zip", "streamed.zip", "large.zip", "wide.csv"}) {
        expect_first_command(file + " --sample-period 20ns");
    }
    EXPECT_THAT(folder.run("cat a.csv.gz | platter check /dev/stdin --bus sasi").output,
                HasSubstr("note: the file does not give its sample rate"));
}

TEST_F(Analyser, AnIlasCsvNeedsItsClock) {
    for (const std::string radix : {"HEX", "BINARY", "OCTAL", "UNSIGNED", "SIGNED"}) {
        folder.write("ila.csv", ila_csv(table, radix));
        expect_first_command("ila.csv --sample-period 50MHz");
    }
    expect_refusal("ila.csv", "such as --sample-period 10ns");
    // A period is not rounded to whole nanoseconds.
    folder.write("profile.json", R"({"sample_period": "20.5ns"})");
    for (const std::string option : {"--sample-period 20.5ns", "--profile profile.json"}) {
        EXPECT_EQ(check("ila.csv --bus sasi " + option).report["sim_time_ns"],
                  (table.samples().size() - 1) * 41 / 2);
    }
}

TEST_F(Analyser, SessionsHoldTheSameEdges) {
    folder.write("a.csv", saleae_csv(table));
    folder.write("a.dsl", zip_of(dsview_members(table, 100), false));
    folder.write("a.sr", zip_of(sigrok_members(table, 1000), true));
    expect_first_command("a.dsl");
    expect_first_command("a.sr");
    for (const std::string& name : table.names) {
        EXPECT_EQ(changes_of("a.dsl", name), changes_of("a.csv", name));
        EXPECT_EQ(changes_of("a.sr", name), changes_of("a.csv", name));
    }
}

TEST_F(Analyser, ASessionIsReadAsSigrokReadsIt) {
    ASSERT_EQ(folder
                  .run("sigrok-cli -d demo:logic_channels=12:analog_channels=1 --samples 9000 "
                       "-c samplerate=10m -o a.sr && sigrok-cli -i a.sr -C D3 -O vcd -o D3.vcd && "
                       "sigrok-cli -I vcd -i run.vcd -o run.sr && sigrok-cli -i run.sr -O vcd > "
                       "back.vcd")
                  .status,
              0);
    EXPECT_THAT(changes_of("a.sr", "libsigrok.D3"), testing::EndsWith("end@900000000 "));
    for (const std::string name : {"req_n", "db_n_7"}) {
        const std::string ours = changes_of("run.sr", name);
        EXPECT_GT(ours.size(), 30);
        EXPECT_EQ(ours, changes_of("back.vcd", name));
    }
}

TEST_F(Analyser, ABrokenSessionIsRefused) {
    const zip_members dsl = dsview_members(table, 100);
    const auto write_with = [&](const std::string& from, const std::string& to) {
        zip_members changed = dsl;
        changed[0].second.replace(changed[0].second.find(from), from.size(), to);
        folder.write("a", zip_of(changed, false));
    };
    write_with("mode = 0", "mode = 1");
    expect_refusal("a", "oscilloscope or analog mode");
    write_with("version = 3", "version = 1");
    expect_refusal("a", "export it as a VCD");
    write_with("MHz", "fast");
    expect_refusal("a", R"(the samplerate "50 fast" is no rate)");
    for (auto [members, message] : {std::pair{dsl, "it lacks the block L-0/2"},
                                    {sigrok_members(table, 1000), "but lacks logic-1-2"}}) {
        std::string zip = zip_of(members, false);
        zip[zip.find(members[3].first) + members[3].first.size() + 5] ^= 1;
        folder.write("a", zip);
        expect_refusal("a", members[3].first + ": the zipped data is damaged");
        members.erase(members.begin() + 3);
        folder.write("a", zip_of(members, false));
        expect_refusal("a", message);
    }
}

TEST_F(Analyser, OtherContainersAreRefusedByName) {
    folder.write("a.sal", zip_of({{"digital-0.bin", "<SALEAE>"}, {"meta.json", "{}"}}, true));
    folder.write("a.ila", zip_of({{"hw_ila_data_1.wdb", ""}}, true));
    folder.write("a.xlsx", zip_of({{"[Content_Types].xml", ""}}, true));
    folder.write("a.bin", "<SALEAE>");
    folder.write("a.logicdata", "\x7f\x01\x0a");
    folder.run("zip -q two.zip run.vcd a.bin; tar czf a.tgz run.vcd; xz -c run.vcd | gzip > a.gz");
    expect_refusal("a.sal", "a Saleae capture (.sal); open it in Logic, and export");
    expect_refusal("a.ila", "write_hw_ila_data -csv_file");
    expect_refusal("a.xlsx", "save the sheet as CSV");
    expect_refusal("a.bin", "Saleae's binary export");
    expect_refusal("a.logicdata", "Logic 1");
    expect_refusal("two.zip", R"(a zip of 2 files ("a.bin", "run.vcd"); unzip it)");
    expect_refusal("a.tgz", "a tar archive; unpack it with tar xf");
    expect_refusal("a.gz", "xz data; unpack it with xz -d");
}

TEST_F(Analyser, AFileCutShortIsJudgedUpToTheCut) {
    folder.write("ila.csv", ila_csv(table, "HEX"));
    folder.write("a.sr", zip_of(sigrok_members(table, 1000), false));
    folder.write("a.dsl", zip_of(dsview_members(table, 1 << 20), false));
    // The last three hand over only whole blocks, so they get a file of two streams.
    folder.run(
        "gzip -k run.vcd ila.csv; zip -q a.zip ila.csv; for p in xz zstd bzip2; do "
        "{ head -c 99999 ila.csv | $p; tail -c +100000 ila.csv | $p; } > a.$p; done");
    for (const std::string file :
         {"run.vcd.gz", "ila.csv.gz", "a.zip", "a.sr", "a.dsl", "a.xz", "a.zstd", "a.bzip2"}) {
        folder.run(fmt::format("head -c -{} {} > cut", file == "run.vcd.gz" ? 20 : 200, file));
        const run_outcome checked = check("cut --bus sasi --sample-period 20ns");
        EXPECT_EQ(checked.status, 0) << file << checked.output;
        EXPECT_THAT(checked.output, HasSubstr("note: the file is cut short")) << file;
        EXPECT_EQ(checked.report["commands"].at(0)["cdb"], run["commands"][0]["cdb"]) << file;
    }
    folder.run("head -c 1000 a.dsl > cut");
    expect_refusal("cut", R"(has lost the channels "sel_n", )");
}

using CutVcd = CaptureTest;

// As in clocked RTL, the data changes in the instant in which ACK answers, and comes first.
TEST_F(CutVcd, HalfAnInstantIsNoViolation) {
    const std::string start =
        "$timescale 1ns $end $var wire 1 r req_n $end $var wire 1 a ack_n $end $var wire 1 i io_n "
        "$end $var wire 8 d db_n $end $enddefinitions $end\n#0 1r 1a 0i b1 d\n#2000\n0r\n#3000\n"
        "b11 d\n";
    const std::string whole = start + "0a\n#4000\n1r\n#5000\n1a\n#6000\n";
    for (std::size_t size = whole.find("#3000"); size <= whole.size(); ++size) {
        folder.write("a.vcd", whole.substr(0, size));
        const run_outcome checked = check("a.vcd --bus sasi");
        EXPECT_LT(checked.status, 2) << checked.output;
        EXPECT_EQ(checked.report["violations"], json::array()) << size;
    }
    folder.write("a.vcd", start);
    EXPECT_THAT(check("a.vcd --bus sasi --html a.html").output,
                HasSubstr("this is not counted: 0.003000 ms  scsi.data_hold"));
    EXPECT_THAT(folder.text("a.html"), HasSubstr(R"("pictures":[])"));
    folder.write("a.vcd", start + "#3001\n");
    EXPECT_THAT(column(check("a.vcd --bus sasi").report["violations"], "rule"),
                testing::ElementsAre("scsi.data_hold"));
}

}  // namespace
}  // namespace platter::test
