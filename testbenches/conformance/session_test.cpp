// A session, as a program of a user's would drive it.
#include <platter/platter.h>

#include "support/scenario_runs.h"
#include "support/simulation.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

session_options open_session(level link = level::tlm) {
    session_options options;
    options.link = link;
    options.stays_open = true;
    return options;
}

scsi::command sense_request() {
    return {0, scsi::make_cdb(scsi::opcode::request_sense, 0, 18)};
}

/// A WREN IV that is saved as disk.img, and these steps.
std::string write_saving_scenario(const scratch_folder& folder, const std::string& steps) {
    return folder.write("run.json", R"({"system": {"bus": "scsi1", "hosts": [{}],
        "targets": [{"model": "wren-iv", "save": "disk.img"}]}, "steps": )" +
                                        steps + "}");
}

TEST(Session, WritesWhatTheCommandWrites) {
    const scratch_folder folder;
    sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
    session_options options;
    options.report = folder / "a.json";
    options.junit = folder / "a.xml";
    options.html = folder / "a.html";
    options.vcd = folder / "a.vcd";
    session run("scsi-disconnect", options);
    run.run();
    EXPECT_TRUE(run.done());
    EXPECT_TRUE(run.finish().passed());
    run.write_outputs();

    ASSERT_EQ(folder
                  .run("platter run scsi-disconnect --report b.json --junit b.xml --html b.html "
                       "--vcd b.vcd")
                  .status,
              0);
    for (const std::string ending : {".json", ".xml", ".html", ".vcd"}) {
        EXPECT_TRUE(folder.text("a" + ending) == folder.text("b" + ending)) << ending;
    }
}

TEST(Session, GivesTheSameReportWhenAdvancedEventByEvent) {
    const scratch_folder folder;
    sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
    session run("scsi-disconnect");
    EXPECT_EQ(run.next_event(), 0ns);
    while (!run.done()) {
        const duration next = run.next_event();
        ASSERT_NE(next, never);
        run.advance(next);
        ASSERT_EQ(run.now(), next);
        ASSERT_GT(run.next_event(), next);
    }
    EXPECT_EQ(run.next_event(), never);
    EXPECT_EQ(json::parse(to_json(run.finish())),
              run_and_report(folder, "platter run scsi-disconnect").report);
}

TEST(Scenario, GivesTheSameReportInASimulationOfItsUsers) {
    const scratch_folder folder;
    sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
    scenario run("run", "scsi-disconnect");
    run.on_done(sc_core::sc_pause);
    sc_core::sc_start();
    EXPECT_TRUE(run.done());
    EXPECT_EQ(json::parse(to_json(run.finish())),
              run_and_report(folder, "platter run scsi-disconnect").report);
}

TEST(Session, LetsTimePassWhileItIsIdle) {
    session run("wren-iv", open_session());
    run.advance(3s);
    EXPECT_EQ(run.now(), 3s);
    run.advance(1s);
    EXPECT_EQ(run.now(), 3s);
    EXPECT_FALSE(run.done());
    EXPECT_GE(run.execute(sense_request()).start, 3s);
}

class SessionLevels : public testing::TestWithParam<level> {};

TEST_P(SessionLevels, SendsItsOwnersCommandsAndReportsThem) {
    session run("wren-iv", open_session(GetParam()));
    const scsi::result first = run.execute({0, scsi::read_cdb(0, 1)});
    EXPECT_EQ(first.status, scsi::status::check_condition);
    EXPECT_EQ(run.now(), first.end);
    EXPECT_EQ(
        scsi::decode_sense(run.execute(sense_request()).data_in).value_or(scsi::sense_data{}).key,
        scsi::sense_key::unit_attention);

    const bytes data = random_bytes(16 * 512);
    bytes read_back;
    run.submit({0, scsi::write_cdb(40, 16), data}, [&](const scsi::result& written) {
        EXPECT_EQ(written.status, scsi::status::good);
        run.submit({0, scsi::read_cdb(40, 16)},
                   [&](scsi::result read) { read_back = std::move(read.data_in); });
    });
    run.advance(run.now() + 1s);
    EXPECT_EQ(read_back, data);
    EXPECT_EQ(run.progress().commands, 4U);

    const report& results = run.finish();
    EXPECT_TRUE(results.passed()) << results.problem.value_or("");
    ASSERT_EQ(results.commands.size(), 4U);
    EXPECT_EQ(results.commands[3].cdb, scsi::read_cdb(40, 16));
    EXPECT_EQ(results.commands[3].step, std::nullopt);
}

INSTANTIATE_TEST_SUITE_P(, SessionLevels, testing::Values(level::pins, level::tlm), level_name);

TEST(Session, GoesOnAfterItsStepsAndThenSavesItsImages) {
    const scratch_folder folder;
    session run(write_saving_scenario(folder, R"([{"write": {"lba": 0, "data": "12 34"}}])"),
                open_session());
    run.run();
    EXPECT_FALSE(run.done());
    EXPECT_EQ(run.execute({0, scsi::write_cdb(1, 1), bytes(512, 0x56)}).status, scsi::status::good);
    run.write_outputs();
    EXPECT_FALSE(run.was_cut_short());
    EXPECT_THAT(folder.run("od -An -tx1 -N2 disk.img; od -An -tx1 -j512 -N2 disk.img").output,
                " 12 34\n 56 56\n");
}

TEST(Session, SavesNoImageIfItIsCutShort) {
    const scratch_folder folder;
    session_options options;
    options.report = folder / "report.json";
    options.program = "my_bench";
    session run(write_saving_scenario(folder, R"([{"wait": "1s"}])"), options);
    run.advance(1ms);
    run.write_outputs();
    EXPECT_TRUE(run.was_cut_short());
    EXPECT_FALSE(std::filesystem::exists(folder / "disk.img"));
    EXPECT_EQ(run.finish().problem, "the simulation ended during step 0");
    EXPECT_THAT(folder.text("report.json"), HasSubstr("my_bench run "));
}

TEST(Session, AnswersEveryCommandThatItsEndCutsOff) {
    session run("wren-iv", open_session());
    std::vector<scsi::ending> endings;
    const auto note = [&](const scsi::result& outcome) { endings.push_back(outcome.how); };
    run.submit(sense_request(), note);
    run.submit(sense_request(), note);
    run.advance(5us);
    run.submit(sense_request(), note);
    EXPECT_EQ(run.finish().problem, "the run ended with 3 commands under way");
    run.submit(sense_request(), note);
    EXPECT_EQ(endings, std::vector(4, scsi::ending::unfinished));
    EXPECT_EQ(run.execute(sense_request()).how, scsi::ending::unfinished);
}

TEST(Session, EndsWhenACommandStalls) {
    session run("wren-iv", open_session());
    run.execute(sense_request());
    EXPECT_EQ(run.execute({0, scsi::write_cdb(0, 2), bytes(100)}).how, scsi::ending::unfinished);
    EXPECT_TRUE(run.done());
    EXPECT_THAT(run.finish().problem.value_or(""), HasSubstr("the run stalled"));
}

TEST(Session, RefusesACommandThatItsHostCannotSend) {
    session run("wren-iv", open_session());
    const auto expect_refusal = [&](const scsi::command& order, std::optional<unsigned> host,
                                    const char* cause) {
        EXPECT_THAT([&] { run.execute(order, host); },
                    ThrowsMessage<input_error>(HasSubstr(cause)));
    };
    expect_refusal(sense_request(), 3, "no host with the ID 3");
    expect_refusal({7, scsi::read_cdb(0, 1)}, 7, "cannot select the ID 7");
    expect_refusal({9, scsi::read_cdb(0, 1)}, {}, "cannot select the ID 9");
    expect_refusal({0, {}}, {}, "at least one byte");
    EXPECT_EQ(run.execute({5, scsi::read_cdb(0, 1)}).how, scsi::ending::selection_timeout);
}

TEST(Session, RefusesToWriteOverItsScenario) {
    const scratch_folder folder;
    session_options options;
    const std::string file = write_saving_scenario(folder, "[]");
    options.report = file;
    EXPECT_THAT([&] { const session run(file, options); },
                ThrowsMessage<input_error>(HasSubstr("name another file")));
}

}  // namespace
}  // namespace platter::test
