// Commands from phases that no shipped drive produces.
#include <platter/report/detail/command_assembler.h>

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace platter::test {
namespace {

class Assembler : public testing::Test {
protected:
    using kind = scsi::bus_event::kind;
    using phase = scsi::phase;

    void connect(kind how, const std::vector<std::pair<phase, const char*>>& phases) {
        scsi::bus_event event;
        event.what = how;
        event.initiator = 7;
        event.target = 0;
        event.answered = true;
        add(event);
        event.what = kind::transfer;
        for (const auto& [during, hex] : phases) {
            event.during = during;
            event.data = from_hex(hex);
            event.count = event.data.size();
            add(event);
        }
        add({});
    }

    void add(scsi::bus_event event) {
        event.start = now;
        event.end = now += 1ms;
        assembler.add(event);
    }

    duration now{};
    /// "CDB: data in"
    std::vector<std::string> listed;
    detail::command_assembler assembler{[this](const command_record& command) {
        listed.push_back(
            fmt::format("{}: {}", to_hex(command.cdb), to_hex(command.outcome.data_in)));
    }};
};

TEST_F(Assembler, FollowsQueueTagsOutOfOrder) {
    connect(kind::selection,
            {{phase::message_out, "c0 20 01"}, {phase::command, "a1"}, {phase::message_in, "04"}});
    connect(kind::selection,
            {{phase::message_out, "c0 20 02"}, {phase::command, "a2"}, {phase::message_in, "04"}});
    connect(kind::reselection,
            {{phase::message_in, "80 20 02"}, {phase::data_in, "d2"}, {phase::message_in, "00"}});
    connect(kind::reselection,
            {{phase::message_in, "80 20 01"}, {phase::data_in, "d1"}, {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre("a2: d2", "a1: d1"));
}

TEST_F(Assembler, WaitsForTheTagThoughTheHostSpeaksFirstOrBetween) {
    connect(kind::selection,
            {{phase::message_out, "c0 20 01"}, {phase::command, "a1"}, {phase::message_in, "04"}});
    connect(kind::selection,
            {{phase::message_out, "c0 20 02"}, {phase::command, "a2"}, {phase::message_in, "04"}});
    connect(kind::reselection, {{phase::message_out, "08"},
                                {phase::message_in, "80"},
                                {phase::message_out, "08"},
                                {phase::message_in, "20 02"},
                                {phase::data_in, "d2"},
                                {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre("a2: d2"));
}

TEST_F(Assembler, TellsAnUntaggedCommandFromTheTaggedOnesThatWait) {
    connect(kind::selection,
            {{phase::message_out, "c0 20 01"}, {phase::command, "a1"}, {phase::message_in, "04"}});
    connect(kind::selection,
            {{phase::message_out, "c0"}, {phase::command, "03"}, {phase::message_in, "04"}});
    connect(kind::reselection,
            {{phase::message_in, "80"}, {phase::data_in, "70"}, {phase::message_in, "00"}});
    connect(kind::reselection,
            {{phase::message_in, "80 20 01"}, {phase::data_in, "d1"}, {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre("03: 70", "a1: d1"));
}

TEST_F(Assembler, SplitsLinkedCommands) {
    connect(kind::selection, {{phase::command, "a1"},
                              {phase::message_in, "0a"},
                              {phase::command, "a2"},
                              {phase::data_in, "d2"},
                              {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre("a1: ", "a2: d2"));
}

TEST_F(Assembler, DropsAWideResidueOnlyAfterData) {
    connect(kind::selection, {{phase::command, "a1"},
                              {phase::data_in, "d1 d2 d3 00"},
                              {phase::message_in, "23 01 23 01 00"}});
    EXPECT_THAT(listed, testing::ElementsAre("a1: d1 d2 d3"));
}

TEST_F(Assembler, AbortTagEndsOneCommandAndClearQueueTheRest) {
    for (const char* tag : {"c0 20 01", "c0 20 02", "c0 20 03"}) {
        connect(kind::selection,
                {{phase::message_out, tag}, {phase::command, tag + 6}, {phase::message_in, "04"}});
    }
    connect(kind::selection, {{phase::message_out, "c0 20 02 0d"}});
    EXPECT_THAT(listed, testing::ElementsAre("02: ", ": "));
    connect(kind::selection, {{phase::message_out, "c0 0e"}});
    EXPECT_THAT(listed, testing::ElementsAre("02: ", ": ", "01: ", "03: ", ": "));
}

TEST_F(Assembler, ObeysModifyDataPointer) {
    connect(kind::selection, {{phase::command, "a1"},
                              {phase::data_in, "01 02 03"},
                              {phase::message_in, "01 05 00 ff ff ff fe"},
                              {phase::data_in, "ee"},
                              {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre("a1: 01 ee 03"));
}

TEST_F(Assembler, ListsACommandFromBeforeTheCaptureWithNoCdb) {
    connect(kind::reselection,
            {{phase::message_in, "80"}, {phase::data_in, "d1"}, {phase::message_in, "00"}});
    EXPECT_THAT(listed, testing::ElementsAre(": d1"));
}

}  // namespace
}  // namespace platter::test
