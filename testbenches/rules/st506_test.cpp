#include <platter/st506/detail/cable_checker.h>

#include "cases.h"

#include <gtest/gtest.h>

namespace platter::rule_tests::drive_cables {
namespace {

using namespace st506::detail::line;
namespace data_line = st506::detail::data_line;
using data_line::read_data;
using data_line::write_data;

enum cable : std::uint8_t { command, data0, data1 };

// The C library has an index() too.
constexpr line_set index_line = st506::detail::line::index;
constexpr line_set head1 = 1 << head_shift;
constexpr line_set head4 = 4 << head_shift;

/// A tiny drive, so that its far end is a few steps away.
constexpr st506::profile::drive_traits three_cylinders{true, 3, 4};
constexpr st506::profile buffered{{three_cylinders, three_cylinders}, false};
constexpr st506::profile unbuffered{{{{false, 3, 4}}}, false};
constexpr st506::profile shugart{{three_cylinders}, true};

waveform idle(const st506::profile& declared = buffered) {
    return {3, [=](const waveform& edges, verify::findings& log) {
                st506::detail::cable_checker checker({st506::rules(), log, {}}, declared);
                checker.name_devices("ctl", "drive0", "drive1");
                for (const auto& [time, lines] : edges.instants()) {
                    checker.sample(time, lines[command], lines[data0], lines[data1]);
                }
                checker.finish(edges.end());
            }};
}

/// Drive 0 is selected at 1 us, and is ready on track 0. DIRECTION IN is true.
waveform on_track0(const st506::profile& declared = buffered) {
    return idle(declared)
        .on(1us, command, 1 | direction_in | ready | seek_complete | track0)
        .on(1us, data0, data_line::selected);
}

/// One step inward at 100 us, which the drive takes up at 101 us.
waveform stepped(const st506::profile& declared = buffered, duration width = 5us) {
    return on_track0(declared)
        .pulse(100us, width, command, step)
        .off(101us, command, seek_complete | track0);
}

/// The seek ends at 1 ms.
waveform on_track1(const st506::profile& declared = buffered) {
    return stepped(declared).on(1ms, command, seek_complete);
}

waveform deselected(waveform edges, duration time) {
    return edges.off(time, command, line_set{0xf} | status).off(time, data0, data_line::selected);
}

waveform pulses(waveform edges, line_set line, duration first, duration period, int count) {
    for (int i = 0; i < count; ++i) {
        edges.pulse(first + i * period, 80ns, data0, line);
    }
    return edges;
}

/// Read pulses from 10 us, the last at 19.8 us.
waveform reading() {
    return pulses(on_track0(), read_data, 10us, 200ns, 50);
}

/// WRITE GATE from 20 us to 21 us, with pulses at 20.1, 20.3 ... 20.9 us.
waveform written(waveform edges = reading()) {
    return pulses(edges.pulse(20us, 1us, command, write_gate), write_data, 20'100ns, 200ns, 5);
}

/// INDEX at 1 ms and then each revolution, until `time`.
waveform spinning(waveform edges, duration time) {
    for (duration next = 1ms; next < time; next += 16'666'667ns) {
        edges.pulse(next, 200us, command, index_line);
    }
    return edges;
}

// clang-format off
std::vector<limit_case> limits() {
    return {
        // Seagate ST225 manual.
        {"st506.step_width", at_least, 500ns, "ctl", 100'499ns, [](duration x) {
            return stepped(buffered, x); }},
        {"st506.buffered_step_period", at_least, 5us, "ctl", 104'999ns, [](duration x) {
            return stepped(buffered, 1us).pulse(100us + x, 1us, command, step); }},
        {"st506.buffered_step_period", at_most, 200us, "ctl", 300'001ns, [](duration x) {
            return stepped().pulse(100us + x, 1us, command, step); }},
        {"st506.slow_step_period", at_least, 3ms, "ctl", 3'099'999ns, [](duration x) {
            return stepped().pulse(100us + x, 1us, command, step); }},
        {"st506.slow_step_period", at_least, 3ms, "ctl", 3'099'999ns, [](duration x) {
            return on_track1(unbuffered).pulse(100us + x, 1us, command, step); }},
        // Seagate ST212 manual, with the 1.4 % of Shugart ES 030467-0 §7.2.
        {"st506.index_period", at_least, 16'436'554ns, "drive0", 17'436'553ns, [](duration x) {
            return spinning(on_track0(), 2ms).on(1ms + x, command, index_line); }},
        {"st506.index_period", at_most, 16'903'314ns, "drive0", 17'903'314ns, [](duration x) {
            return spinning(on_track0(), 2ms).on(1ms + x, command, index_line); }},
        {"st506.index_width", at_least, 200us, "drive0", 1'199'999ns, [](duration x) {
            return on_track0().pulse(1ms, x, command, index_line); }},
        {"st506.index_width", at_most, 1500us, "drive0", 2'500'001ns, [](duration x) {
            return on_track0().pulse(1ms, x, command, index_line); }},
        // Shugart 706 manual.
        {"st506.write_gate_to_data", at_most, 400ns, "ctl", 20'400ns, [](duration x) {
            return reading().on(20us, command, write_gate).pulse(20us + x, 80ns, data0, write_data); }},
        {"st506.write_pulse_width", at_least, 50ns, "ctl", 20'349ns, [](duration x) {
            return written().off(20'300ns + x, data0, write_data); }},
        {"st506.write_pulse_width", at_most, 150ns, "ctl", 20'451ns, [](duration x) {
            return written().on(20'380ns, data0, write_data).off(20'300ns + x, data0, write_data); }},
        {"st506.write_pulse_spacing", at_most, 30ns, "ctl", 20'269ns, [](duration x) {
            return written().on(20'300ns - x, data0, write_data); }},
        {"st506.read_pulse_width", at_least, 50ns, "drive0", 20'049ns, [](duration x) {
            return reading().pulse(20us, x, data0, read_data); }},
        {"st506.read_pulse_width", at_most, 150ns, "drive0", 20'151ns, [](duration x) {
            return reading().pulse(20us, x, data0, read_data); }},
        {"st506.head_switch_time", at_most, 8us, "drive0", 28us, [](duration x) {
            return reading().on(20us, command, head1).pulse(20us + x, 80ns, data0, read_data); }},
        // Shugart ES 030467-0 §9.3, and the Xebec S1410A Owner's Manual.
        {"st506.shugart_step_period", at_least, 40us, "ctl", 139'999ns, [](duration x) {
            return stepped(shugart).pulse(100us + x, 5us, command, step); }},
        {"st506.shugart_step_width", at_least, 5us, "ctl", 104'999ns, [](duration x) {
            return stepped(shugart, x); }},
        {"st506.shugart_direction_setup", at_least, 5us, "ctl", 100us, [](duration x) {
            return stepped(shugart).off(1us, command, direction_in).on(100us - x, command, direction_in); }},
        {"st506.seek_timeout", at_most, 1s, "drive0", 1s + 100us, [](duration x) {
            return spinning(stepped(), 1s).on(100us + x, command, seek_complete); }},
        // The assumed limits of docs/checkers.md.
        {"st506.direction_setup", at_least, 100ns, "ctl", 100us, [](duration x) {
            return stepped().off(1us, command, direction_in).on(100us - x, command, direction_in); }},
        {"st506.write_to_read_time", at_most, 8us, "drive0", 29us, [](duration x) {
            return written().pulse(21us + x, 80ns, data0, read_data); }},
        {"st506.outputs_gated", at_most, 1us, "drive0", 11us, [](duration x) {
            return deselected(on_track0(), 10us).pulse(10us, x, command, ready); }},
        {"st506.drive_selected", at_most, 1us, "drive0", 2us, [](duration x) {
            return on_track0().off(1us, data0, data_line::selected).on(1us + x, data0, data_line::selected); }},
        {"st506.drive_selected", at_most, 1us, "drive0", 11us, [](duration x) {
            return deselected(on_track0(), 10us).pulse(10us, x, data0, data_line::selected); }},
        {"st506.seek_complete_drop", at_most, 3ms, "drive0", 3100us, [](duration x) {
            return on_track0().pulse(100us, 5us, command, step).off(100us + x, command, seek_complete | track0); }},
        {"st506.track0", at_most, 1us, "drive0", 1001us, [](duration x) {
            return on_track1().on(101us, command, track0).off(1ms + x, command, track0); }},
        {"st506.write_fault", at_most, 1us, "drive0", 21us, [](duration x) {
            return written().on(5us, command, head4).on(21us, command, write_gate)
                .on(20us + x, command, write_fault); }},
    };
}

std::vector<fault_case> faults() {
    return {
        {"st506.single_select", "ctl", 10us,
         on_track0().on(10us, command, 2).on(10us, data1, data_line::selected).until(1ms)},
        {"st506.write_while_seeking", "ctl", 200us,
         stepped().on(200us, command, write_gate | write_fault).pulse(200'100ns, 80ns, data0, write_data)},
        // SEEK COMPLETE has not had time to drop.
        {"st506.write_while_seeking", "ctl", 20us, written().pulse(19us, 500ns, command, step)},
        {"st506.write_while_seeking", "ctl", 20'200ns,
         written().pulse(20'200ns, 500ns, command, step).until(9ms)},
        {"st506.slow_step_period", "ctl", 140us,
         stepped(unbuffered).pulse(140us, 5us, command, step), 40us},
        // What the drive makes of a bad step is not held against it.
        {"st506.step_width", "ctl", 100'100ns,
         on_track0().pulse(100us, 100ns, command, step).on(5ms, command, head1).until(9ms), 100ns},
        // Nor is a drive's silence held against the controller.
        {"st506.seek_complete_drop", "drive0", 3100us,
         on_track0().pulse(100us, 5us, command, step).off(101us, command, track0)
             .on(5ms, command, write_gate).pulse(5'000'100ns, 80ns, data0, write_data), 4900us},
        {"st506.track0", "drive0", 3001us,
         on_track1().off(1500us, command, direction_in).pulse(2ms, 5us, command, step)
             .off(2001us, command, seek_complete).on(3ms, command, seek_complete).until(4ms), 1ms},
        {"st506.seek_timeout", "drive0", 1s + 100us, spinning(stepped(), 2s).until(2s), 2s - 100us},
        {"st506.index_period", "drive0", 16'904'314ns, on_track0().until(50ms + 1us), 50ms},
        {"st506.index_period", "drive0", 9ms,
         spinning(on_track0(), 60ms).pulse(9ms, 200us, command, index_line), 8ms},
        {"st506.write_gate_to_data", "ctl", 20'400ns, reading().pulse(20us, 9us, command, write_gate), 9us},
        {"st506.write_pulse_spacing", "ctl", 20'700ns,
         written().off(20'300ns, data0, write_data).off(20'500ns, data0, write_data), 200ns},
        {"st506.drive_selected", "drive1", 11us, on_track0().pulse(10us, 5us, data1, data_line::selected), 5us},
    };
}

std::vector<legal_case> legal() {
    return {
        {"a seek, with the drive selected for three turns", spinning(on_track1(shugart), 50ms)},
        {"a write between reads", pulses(written(), read_data, 25us, 300ns, 9)},
        {"a write on a blank track", pulses(written(on_track0()), read_data, 16ms, 200ns, 5)},
        {"a head over a blank track", reading().on(20us, command, head1).until(10ms)},
        {"a write clock 1.4 % slow, with precompensation",
         reading().on(20us, command, write_gate).pulse(20'112ns, 80ns, data0, write_data)
             .pulse(20'494ns, 80ns, data0, write_data).pulse(20'923ns, 80ns, data0, write_data)},
        {"write data that never stops",
         pulses(reading().pulse(20us, 1us, command, write_gate), write_data, 15'170ns, 200ns, 50)},
        {"write pulses cut short by the gate",
         pulses(reading().pulse(20us, 800ns, command, write_gate), write_data, 20'180ns, 200ns, 3)
             .pulse(20us, 20ns, data0, write_data).pulse(20'780ns, 20ns, data0, write_data)},
        {"read pulses cut short by a change of head",
         reading().on(19'810ns, command, head1).off(19'820ns, data0, read_data)
             .pulse(24us, 10ns, data0, read_data)},
        {"SEEK COMPLETE drops in the instant of STEP", on_track1().off(100us, command, seek_complete)},
        {"slow steps, one of which crosses SEEK COMPLETE on the cable",
         stepped(unbuffered).off(2ms, command, direction_in).pulse(3100us, 5us, command, step)
             .pulse(3'100'050ns, 12us, command, seek_complete).on(7ms, command, seek_complete | track0)},
        {"a step outward from track 0", on_track1().off(1us, command, direction_in).on(1ms, command, track0)},
        {"steps past the last cylinder",
         on_track1().pulse(140us, 5us, command, step).pulse(180us, 5us, command, step).on(1ms, command, track0)},
        {"steps for a drive on another cable", idle().pulse(1us, 9us, command, 4).pulse(20us, 9ns, command, step)},
        {"a seek that ends while the drive is not selected",
         deselected(stepped(), 110us).on(2s, command, 1).on(2s + 500ns, command, ready | seek_complete)
             .on(2s + 500ns, data0, data_line::selected).on(2s + 9us, command, write_gate)},
        {"selected again before SEEK COMPLETE has dropped",
         deselected(on_track0().pulse(100us, 1us, command, step), 102us)
             .on(104us, command, 1 | ready | seek_complete | track0).on(104us, data0, data_line::selected)
             .off(112us, command, seek_complete | track0).on(1ms, command, seek_complete)},
        {"from a drive on track 0 straight to one that is not",
         on_track0().set(10us, command, 3, 2).off(10'500ns, command, track0)
             .off(10'500ns, data0, data_line::selected).on(10'500ns, data1, data_line::selected).until(1ms)},
        {"selected in the middle of INDEX",
         on_track0().pulse(1500ns, 20us, command, index_line).pulse(16'500us, 200us, command, index_line)},
        {"a drive that restarts and finds track 0",
         on_track1().off(2ms, command, status).on(9s, command, ready | seek_complete | track0).until(9s + 1ms)},
    };
}
// clang-format on

TEST(St506Rules, LegalWaveformsAreClean) {
    expect_clean(legal());
}

TEST(St506Rules, EachLimitPassesAndOneNanosecondPastItFails) {
    expect_limits(limits());
}

TEST(St506Rules, EachFaultGivesOneViolation) {
    expect_faults(faults());
}

TEST(St506Rules, EveryRuleHasACaseThatBreaksIt) {
    expect_covered(st506::rules(), limits(), faults());
}

}  // namespace
}  // namespace platter::rule_tests::drive_cables
