// The forms of a VCD that a run can write, and the reference waveforms.
#include <platter/base/error.h>
#include <platter/core/detail/vcd_file.h>

#include "captures.h"
#include "support/simulation.h"
#include "support/warnings.h"

#include <fmt/core.h>

#include <unistd.h>

namespace platter::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class VcdWriter : public testing::Test {
protected:
    /// A line, a vector and a word of ours and two signals of an RTL's, which change each 10 µs.
    static void write(const vcd_writer::options& choices, const path& name) {
        sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
        vcd_writer vcd(name, choices);
        detail::vcd_file& file = *vcd.internals();
        const std::size_t line = file.declare("a", "line", 1);
        const std::size_t count = file.declare("a.b", "count", 2);
        const std::size_t word = file.declare("c", "word", detail::vcd_file::text_width);
        file.add_foreign_declarations(
            "$scope module rtl $end\n$var wire 1 ~# clock $end\n$var wire 2 ~$ state [5:4] $end\n"
            "$upscope $end\n");
        simulate([&] {
            for (unsigned step = 0; step < 4; ++step) {
                file.set(line, step % 2);
                file.set(count, step);
                file.set(word, "");
                file.add_foreign_changes(step == 0 ? "1~#\nb01 ~$\n" : step == 3 ? "b11 ~$\n" : "");
                pause_for(10us);
            }
        });
        vcd.close();
    }

    std::string written(const vcd_writer::options& choices) const {
        write(choices, folder / "a.vcd");
        return folder.text("a.vcd");
    }

    static std::string body(const std::string& vcd) { return vcd.substr(vcd.find("\n#") + 1); }

    scratch_folder folder;
};

TEST_F(VcdWriter, AWindowOpensWithEveryValueAndKeepsBothItsEnds) {
    vcd_writer::options choices;
    choices.from = 10us;
    choices.to = 20us;
    choices.skip = {"C"};
    EXPECT_EQ(body(written(choices)),
              "#10000\n$dumpvars\n1!A\nb01 !B\n$end\n1~#\nb01 ~$\n#20000\n0!A\nb10 !B\n");
}

TEST_F(VcdWriter, BitsAreWrittenOnlyAsTheyChange) {
    vcd_writer::options choices;
    choices.from = 15us;
    choices.one_bit = true;
    choices.only = {"a.b", "c", "rtl.state"};
    const std::string vcd = written(choices);
    EXPECT_THAT(vcd, HasSubstr("$var wire 1 !B1 count_1 $end"));
    EXPECT_THAT(vcd, HasSubstr("$var wire 1 %1~$ state_5 $end"));
    EXPECT_THAT(vcd, Not(testing::ContainsRegex("word|line|clock")));
    EXPECT_EQ(body(vcd),
              "#15000\n$dumpvars\n1!B0\n0!B1\n$end\n0%1~$\n1%0~$\n#20000\n0!B0\n1!B1\n"
              "#30000\n1!B0\n1%1~$\n#40000\n");
}

TEST_F(VcdWriter, AGroupThatNamesNothingIsAnError) {
    vcd_writer::options choices;
    choices.only = {"a.li"};
    EXPECT_THROW(written(choices), input_error);
}

TEST_F(VcdWriter, WritesAnFstWithAnotherWritersSignals) {
    const path file = folder / "a.fst";
    write({}, file);
    const auto open = [&] { return capture::detail::open_capture(file); };
    EXPECT_EQ(changes_in(open, "a.b.count"), "0=0 10000000=1 20000000=2 30000000=3 end@40000000 ");
    EXPECT_EQ(changes_in(open, "rtl.state"), "0=1 30000000=3 end@40000000 ");
}

TEST_F(VcdWriter, APipeThatClosesRaisesNoSignal) {
    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe(ends.data()), 0);
    vcd_writer vcd(fmt::format("/dev/fd/{}", ends[1]));
    ::close(ends[0]);
    ::close(ends[1]);
    EXPECT_THROW(vcd.close(), input_error);
}

TEST_F(VcdWriter, ALargeFileGetsOneWarning) {
    test::expect_warnings("platter/vcd");
    vcd_writer::options choices;
    choices.warn_after_bytes = 100;
    EXPECT_THAT(written(choices), testing::EndsWith("#40000\n"));
    EXPECT_EQ(sc_core::sc_report_handler::get_count("platter/vcd"), 1);
}

using VcdForms = CaptureTest;

TEST_F(VcdForms, GzipHoldsTheSameBytes) {
    const json run = record("first-sector");
    EXPECT_EQ(
        folder
            .run("platter run first-sector --vcd a.vcd.gz && zcat a.vcd.gz | cmp - run.vcd && "
                 "platter run first-sector --vcd b --vcd-gzip && cmp a.vcd.gz b")
            .status,
        0);
    EXPECT_EQ(difference_between(check("a.vcd.gz --bus sasi").report, run), "");
    EXPECT_THAT(folder.run("platter run first-sector --vcd /dev/full --vcd-gzip").output,
                HasSubstr("the waveform is cut short"));
}

TEST_F(VcdForms, AnFstHoldsTheSameRun) {
    const json run = record("first-sector");
    ASSERT_EQ(folder.run("mkdir tmp && TMPDIR=tmp platter run first-sector --vcd a.FST").status, 0);
    EXPECT_EQ(folder.run("ls -A tmp").output, "");
    ASSERT_EQ(folder.run("fst2vcd a.FST > back.vcd").status, 0);
    EXPECT_EQ(difference_between(check("back.vcd --bus sasi").report, run), "");
    EXPECT_EQ(check("a.FST --bus st506").report["sectors"],
              check("run.vcd --bus st506").report["sectors"]);
}

TEST_F(VcdForms, AnFstThatCannotBeMadeCostsOnlyItself) {
    folder.write("a.fst", "old");
    const std::string run = "$p run first-sector --vcd a.fst --report r.json";
    const auto missing = folder.run("p=$(command -v platter); PATH= " + run);
    EXPECT_EQ(missing.status, 2);
    EXPECT_THAT(missing.output, HasSubstr("a.fst: it needs vcd2fst, from the package gtkwave"));
    EXPECT_THAT(missing.output, Not(HasSubstr("PASSED")));
    EXPECT_EQ(folder.run("p=platter; " + run + " --vcd-only none").status, 2);
    // One that dies at once, and one that hides a full disk as the real one does.
    for (const std::string script :
         {"exit 1", R"(PATH=${PATH#*:} vcd2fst "$@"; truncate -s -20 "$4")"}) {
        folder.write("vcd2fst", "#!/bin/sh\n" + script);
        const auto outcome =
            folder.run("rm -f r.json; chmod +x vcd2fst; p=platter; PATH=$PWD:$PATH " + run);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.output, HasSubstr("vcd2fst could not write the waveform"));
        EXPECT_EQ(json::parse(folder.text("r.json"))["passed"], true);
    }
    EXPECT_EQ(folder.text("a.fst"), "old");
}

TEST_F(VcdForms, BitsGiveTheSameCheckAndGoThroughSigrok) {
    for (const auto& [scenario, bus] : {std::pair{"first-sector", "st506"},
                                        {"wren-sector", "wren"},
                                        {"scsi-single-command", "scsi1"}}) {
        const std::string arguments = fmt::format("run.vcd --quiet --bus {}", bus);
        record(scenario, "--vcd-to 2ms");
        const json vectors = check(arguments).report;
        record(scenario, "--vcd-to 2ms --vcd-bits");
        EXPECT_EQ(folder.run("grep '^$var' run.vcd | grep -v '^$var wire 1 '").output, "");
        EXPECT_EQ(check(arguments).report, vectors) << bus;
    }
    const json run = record("first-sector", "--vcd-bits --vcd-only scsi --vcd-to 200us");
    ASSERT_EQ(folder.run("sigrok-cli -I vcd -i run.vcd -o run.sr").status, 0);
    EXPECT_EQ(check("run.sr --bus sasi").report["commands"].at(0)["cdb"],
              run["commands"][0]["cdb"]);
}

TEST_F(VcdForms, AWindowAndGroupsLeaveOneCommandOrOneCable) {
    json run = record("first-sector");
    const json read = run["commands"].back();
    const std::int64_t from = run["commands"][run["commands"].size() - 2]["end_ns"];
    record("first-sector", fmt::format("--vcd-from {}ns --vcd-only scsi,ST506 --vcd-skip "
                                       "st506.data1 --vcd-skip scsi.phase",
                                       from));
    const std::string vcd = folder.text("run.vcd");
    EXPECT_THAT(vcd.substr(0, 3000), Not(testing::ContainsRegex("controller|data1|phase")));
    run["commands"] = json::array({read});
    EXPECT_EQ(difference_between(check("run.vcd --bus sasi").report, run), "");
    const run_outcome cable = check("run.vcd --bus st506");
    EXPECT_EQ(cable.status, 0) << cable.output;
    EXPECT_THAT(column(cable.report["sectors"], "written"), testing::Each(false));
    EXPECT_THAT(cable.output, HasSubstr("sector 1 (a1 fe 00 00 01): data good"));
}

TEST_F(VcdForms, MistakesAreNamedBeforeTheRun) {
    for (const auto& [options, message] :
         {std::pair{"--vcd a --vcd-only st50", R"(called "st50"; the scopes are controller,)"},
          {"--vcd a --vcd-only scsi --vcd-skip scsi", "leave no signal"},
          {"--vcd a --vcd-from 2ms --vcd-to 1ms", "there is no time from 2 ms to 1 ms"},
          {"--vcd a --vcd-to soon", R"(--vcd-to: "soon" is no time)"},
          {"--vcd-bits", "requires --vcd"}}) {
        const auto outcome = folder.run(std::string("platter run first-sector ") + options);
        EXPECT_EQ(outcome.status, 2) << options;
        EXPECT_THAT(outcome.output, HasSubstr(message));
        EXPECT_THAT(outcome.output, Not(testing::ContainsRegex("PASSED|warning")));
    }
    EXPECT_THAT(folder.run("platter run first-sector --vcd a --vcd-from 1s").output,
                HasSubstr("a has no values: the run ended at"));
}

TEST_F(VcdForms, TheLayoutsForARunNameOnlyItsSignals) {
    for (const auto& [layout, scenario] : {std::pair{"shugart-1610-3", "first-sector"},
                                           {"wren-iv", "scsi-disconnect"},
                                           {"cfp2105w", "scsi2-tagged-queue"}}) {
        record(scenario, "--vcd-to 1us");
        const auto lacking =
            folder.run(R"sh(awk '$1 == "$scope" {path = path $3 "."}
            $1 == "$upscope" {sub(/[^.]*\.$/, "", path)}
            $1 == "$var" {declared[path $5 ($3 == 1 ? "" : $6)]}
            /^[a-z]/ && FILENAME != "run.vcd" && !($0 in declared)' run.vcd )sh" +
                       shell_word(source_folder() / "waveforms" / (layout + std::string(".gtkw"))));
        EXPECT_EQ(lacking.output, "") << layout;
    }
}

TEST_F(VcdForms, TheReferenceWaveformsAreCurrentAndPass) {
    const auto made = folder.run(shell_word(source_folder() / "scripts/waveforms") + " .");
    ASSERT_EQ(made.status, 0) << made.output;
    for (const std::string name :
         {"sasi.vcd", "scsi1.vcd", "scsi2.vcd", "st506.vcd.gz", "wren.vcd.gz"}) {
        const std::string bus = name.substr(0, name.find('.'));
        for (const std::string& file : {name, bus + ".gtkw"}) {
            EXPECT_EQ(
                folder.run("zcmp " + file + " " + shell_word(source_folder() / "waveforms" / file))
                    .status,
                0)
                << "scripts/waveforms would change " << file;
        }
        const run_outcome checked = check(fmt::format("{} --bus {}", name, bus));
        EXPECT_EQ(checked.status, 0) << checked.output;
        EXPECT_GT(checked.report["commands"].size() + checked.report["sectors"].size(), 0);
        EXPECT_THAT(checked.output, Not(HasSubstr("not captured")));
    }
}

}  // namespace
}  // namespace platter::test
