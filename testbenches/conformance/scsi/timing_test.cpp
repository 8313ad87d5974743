// CDC 77738386 Table 13.5-1, measured from the edges at the drive's pins.
#include "bench.h"

#include <fmt/core.h>

#include <map>

namespace platter::scsi_tests {
namespace {

/// Each time of the table, from what a passive tap senses.
class stopwatch : public sc_core::sc_module {
public:
    stopwatch(const sc_core::sc_module_name& /*name*/, const scsi::tap& place) : bus_(place.sense) {
        SC_HAS_PROCESS(stopwatch);
        SC_METHOD(on_edge);
        sensitive << bus_.bsy_n << bus_.sel_n << bus_.req_n << bus_.ack_n;
        dont_initialize();
    }

    /// The longest of each, by its number. 35 stands for T23 before byte 7.
    std::map<int, duration> longest;
    duration shortest_period = never;
    /// The pins do not show whether data is for the medium.
    bool media = false;

private:
    enum class mark : std::uint8_t {
        none,
        arbitration,
        won,
        called,
        selected,
        reselected,
        identify_out,
        command,
        data,
        status,
        identify_in,
        save,
        disconnect,
        complete,
        disconnected,
    };

    void note(int number, duration since) {
        longest[number] = std::max(longest[number], now() - since);
    }
    void set(mark reached) {
        last_ = reached;
        since_ = now();
    }

    void on_edge() {
        if (bus_.bsy_n.negedge()) {
            on_bsy();
        } else if (bus_.bsy_n.posedge()) {
            on_bsy_gone();
        } else if (bus_.sel_n.negedge()) {
            arbitrated_ = last_ == mark::arbitration;
            if (arbitrated_ && returning_) {
                note(12, since_);
            }
            set(arbitrated_ ? mark::won : mark::called);
        } else if (bus_.req_n.negedge()) {
            on_req();
        } else if (bus_.req_n.posedge()) {
            const std::map<phase, int> transfers{{phase::command, 22},
                                                 {phase::data_in, media ? 28 : 24},
                                                 {phase::data_out, media ? 29 : 25},
                                                 {phase::message_in, 32},
                                                 {phase::message_out, 33},
                                                 {phase::status, 34}};
            note(transfers.at(phase_), since_);
        } else if (bus_.ack_n.negedge()) {
            since_ = now();
        } else if (bus_.ack_n.posedge()) {
            ack_gone_ = now();
        }
    }

    void on_bsy() {
        if (last_ != mark::called) {
            returning_ = last_ == mark::disconnected;
            if (returning_) {
                note(11, since_);
            }
            set(mark::arbitration);
            return;
        }
        if (!returning_) {
            note(arbitrated_ ? 1 : 0, since_);
        }
        set(returning_ ? mark::reselected : mark::selected);
    }

    void on_bsy_gone() {
        if (last_ == mark::won) {
            if (returning_) {
                note(13, since_);
            }
            set(mark::called);
            return;
        }
        returning_ = false;
        note(last_ == mark::disconnect ? 10 : 19, since_);
        set(last_ == mark::disconnect ? mark::disconnected : mark::none);
    }

    mark mark_of_byte() const {
        const auto byte = static_cast<std::uint8_t>(~bus_.db_n.read());
        const std::map<int, mark> messages{
            {0, mark::complete}, {2, mark::save}, {4, mark::disconnect}, {0x80, mark::identify_in}};
        switch (phase_) {
            case phase::command: return mark::command;
            case phase::status: return mark::status;
            case phase::message_out: return mark::identify_out;
            case phase::message_in: return messages.at(byte);
            default: return mark::data;
        }
    }

    void on_req() {
        phase_ = static_cast<scsi::phase>((bus_.msg_n ? 0 : 4) | (bus_.cd_n ? 0 : 2) |
                                          (bus_.io_n ? 0 : 1));
        const bool in = is_inbound(phase_);
        const mark next = mark_of_byte();
        const std::map<std::pair<mark, mark>, int> steps{
            {{mark::selected, mark::command}, 2},
            {{mark::selected, mark::identify_out}, 3},
            {{mark::identify_out, mark::command}, 4},
            {{mark::command, mark::status}, 5},
            {{mark::command, mark::data}, in ? 6 : 7 + static_cast<int>(media)},
            {{mark::command, mark::disconnect}, 9},
            {{mark::reselected, mark::identify_in}, 14},
            {{mark::identify_in, mark::status}, 15},
            {{mark::identify_in, mark::data}, 16},
            {{mark::data, mark::status}, 17},
            {{mark::status, mark::complete}, 18},
            {{mark::data, mark::save}, 20},
            {{mark::save, mark::disconnect}, 21}};
        byte_ = next == last_ ? byte_ + 1 : 0;
        if (byte_ == 0) {
            note(steps.at({last_, next}), since_);
        } else if (next == mark::command) {
            note(byte_ == 6 ? 35 : 23, ack_gone_);
        } else if (byte_ % 512 != 0) {
            note((media ? 30 : 26) + (in ? 0 : 1), ack_gone_);
        }
        shortest_period = std::min(shortest_period, now() - std::exchange(last_req_, now()));
        last_ = next;
    }

    const scsi::signals<wires::channel>& bus_;
    mark last_ = mark::none;
    phase phase_ = phase::command;
    duration since_{};
    duration ack_gone_{};
    duration last_req_ = -1s;
    std::size_t byte_ = 0;
    bool arbitrated_ = false;
    bool returning_ = false;
};

struct table_row {
    int number;
    const char* name;
    /// `never` where it depends on the command.
    duration typical;
    duration max;
};

// clang-format off
const std::vector<table_row> table_13_5_1{
    {0, "Target select, no arbitration", 1us, 250us},   {1, "Target select, with arbitration", 1us, 250us},
    {2, "Target select to command", 150us, 150us},      {3, "Target select to message out", 125us, 125us},
    {4, "Identify to command", 150us, 150us},           {5, "Command to status", never, never},
    {6, "Command to parameters in", never, never},      {7, "Command to parameters out", never, never},
    {8, "Command to write data", 500us, 700us},         {9, "Command to Disconnect", never, never},
    {10, "Disconnect to bus free", 100us, 100us},       {11, "Disconnect to arbitration", never, never},
    {12, "Target wins arbitration", 6us, 6us},          {13, "Arbitration to reselect", 5us, 5us},
    {14, "Reselect to Identify", 150us, 150us},         {15, "Identify to status", 150us, 150us},
    {16, "Identify to data", never, never},             {17, "Data to status", never, never},
    {18, "Status to Command Complete", 150us, 150us},   {19, "Command Complete to bus free", 100us, 100us},
    {20, "Data to Save Data Pointer", 175us, 175us},    {21, "Save Data Pointer to Disconnect", 175us, 175us},
    {22, "Command byte transfer", 60ns, 100ns},         {23, "Next command byte", 800ns, 1us},
    {35, "Next command byte, byte 7", 100us, 100us},    {24, "Parameter in transfer", 60ns, 100ns},
    {25, "Parameter out transfer", 60ns, 100ns},        {26, "Next parameter in", 800ns, 1500ns},
    {27, "Next parameter out", 800ns, 1500ns},          {28, "Media in transfer", 60ns, 100ns},
    {29, "Media out transfer", 60ns, 100ns},            {30, "Next media byte in", 600ns, 1200ns},
    {31, "Next media byte out", 600ns, 1200ns},         {32, "Message in transfer", 60ns, 100ns},
    {33, "Message out transfer", 60ns, 100ns},          {34, "Status transfer", 60ns, 100ns},
};
// clang-format on

void measure_table(corner timing) {
    scsi::initiator_options plain = scsi::scsi_host(6);
    plain.arbitrate = plain.atn = false;
    scsi_disk::drive_options disk;
    disk.run.timing = timing;
    bench rig({level::pins, {disconnecting(), plain}, {disk}});
    stopwatch watch("stopwatch", rig.bus.add_tap("probe"));
    rig.run([&] {
        rig.cdb("00 00 00 00 00 00", {}, 1);
        rig.select_page("01 06 00 08 00 00 00 00");
        watch.media = true;
        rig.send(write_of(473, bytes(4096, 0x5a)));
        rig.send(read_of(473, 8));
    });
    const bool is_typical = timing == corner::typical || timing == corner::min;
    for (const table_row& row : table_13_5_1) {
        const duration bound = is_typical ? row.typical : row.max;
        ASSERT_EQ(watch.longest.count(row.number), 1U) << row.name;
        const duration measured = watch.longest[row.number];
        fmt::print("T{:02}  {:<32} {:>13}   {}\n", row.number == 35 ? 23 : row.number, row.name,
                   to_string(measured),
                   bound == never ? "command dependent" : "under " + to_string(bound));
        EXPECT_LT(measured, bound) << row.name;
        // The max corner comes near each bound that the firmware's work sets.
        if (timing == corner::max && bound != never && row.number != 12 && row.number != 13) {
            EXPECT_GT(measured, bound * 3 / 4) << row.name;
        }
    }
    EXPECT_GE(watch.shortest_period, 600ns);
    EXPECT_LE(watch.longest[1], 200us);
}

TEST(WrenTiming, AtTheTypicalCorner) {
    measure_table(corner::typical);
}

TEST(WrenTiming, AtTheMaxCorner) {
    measure_table(corner::max);
}

TEST(WrenTiming, AtTheMinCorner) {
    measure_table(corner::min);
}

TEST(WrenTiming, AtTheRandomCorner) {
    measure_table(corner::random);
}

}  // namespace
}  // namespace platter::scsi_tests
