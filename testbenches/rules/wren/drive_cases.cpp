// What CDC 77711078 promises of a drive in any format.
#include "waveforms.h"

namespace platter::rule_tests::wren_cables {
namespace {

/// Servo clocks that rise at 10 us and then each 206 ns, the last at 11.854 us.
waveform servo(waveform edges = powered(), duration first = 10us) {
    for (int i = 0; i < 10; ++i) {
        edges.pulse(first + i * 206ns, 103ns, data0, radial::clock);
    }
    return edges;
}

/// READ ENABLE from 5 us.
waveform servo_in_a_read() {
    return servo(selected()).on(5us, command, chained::read_enable);
}

/// A write on a head that is not there, from 50 us.
waveform faulted(duration answer = 100ns) {
    return written().on(10us, command, head5).on(50us + answer, command, chained::write_fault);
}

waveform stepped_past_the_end() {
    return selected()
        .off(1us, command, chained::direction)
        .pulse(100us, 2us, command, chained::step);
}

/// A one at 10.309 us, among the servo clocks of a read.
waveform with_early_one() {
    return servo_in_a_read().pulse(10'309ns, 206ns, data0, radial::read_data);
}

waveform with_index(duration width = 1650ns) {
    return powered().pulse(index_time, width, data0, radial::index);
}

/// The fastest servo clock, and the slowest byte clock.
waveform nine_clocks_in_a_byte() {
    waveform edges = powered();
    for (duration rise = 98'010ns; rise < 102'600ns; rise += 200ns) {
        edges.pulse(rise, 100ns, data0, radial::clock);
    }
    for (const duration byte : {98'350ns, 100'000ns, 101'700ns}) {
        edges.pulse(byte, 800ns, data0, radial::byte_clock);
    }
    return edges;
}

}  // namespace

// clang-format off
std::vector<limit_case> drive_limits() {
    using chained::read_enable, chained::ready, chained::rtz, chained::step, chained::write_enable, chained::write_fault;
    return {
        // §13.1.1 and §13.2.1
        {"wren.ready_valid", at_most, 500ns, "drive0", 1500ns, [](duration x) {
            return selected().off(1us, command, ready).on(1us + x, command, ready); }},
        {"wren.ready_valid", at_most, 500ns, "drive0", 110'500ns, [](duration x) {
            return stepped().pulse(110us, x, command, ready); }},
        {"wren.select_time", at_most, 1us, "drive0", 2us, [](duration x) {
            const waveform edges = selected().on(1200ns, data0, radial::byte_clock).off(1us + x, data0, radial::byte_clock);
            return x > 1us ? edges : waveform(edges).on(1us + x, command, chained::byte_clock); }},
        {"wren.deselect_time", at_most, 1us, "drive0", 11us, [](duration x) {
            return deselected(selected(), 10us).pulse(10us, x, command, ready); }},
        // §13.1.2, §13.1.6 and §5.0
        {"wren.step_to_busy", at_most, 100us, "drive0", 200us, [](duration x) {
            return busy(selected().pulse(100us, 2us, command, step), 100us + x, 5ms); }},
        {"wren.rtz_to_busy", at_most, 100us, "drive0", 200us, [](duration x) {
            return busy(selected().pulse(100us, 2us, command, rtz), 100us + x, 5ms); }},
        {"wren.rtz_time", at_most, 500ms, "drive0", 500'100us, [](duration x) {
            return busy(selected().pulse(100us, 2us, command, rtz), 110us, 100us + x); }},
        {"wren.one_track_seek_time", at_most, 10ms, "drive0", 10'100us, [](duration x) {
            return busy(selected().pulse(100us, 2us, command, step), 110us, 100us + x); }},
        {"wren.seek_time", at_most, 100ms, "drive0", 100'100us, [](duration x) {
            return busy(selected().pulse(100us, 2us, command, step).pulse(120us, 2us, command, step), 110us, 100us + x); }},
        // A step outward from track 0.
        {"wren.rtz_time", at_most, 500ms, "drive0", 500'100us, [](duration x) {
            return busy(stepped_past_the_end(), 110us, 100us + x); }},
        // §13.2.4
        {"wren.write_fault", at_most, 2us, "drive0", 52'100ns, [](duration x) {
            return write_clocks(selected(), 49us, 30).pulse(50us, 5us, command, write_enable)
                .off(50'100ns, command, ready).off(50'100ns, data0, radial::unit_ready)
                .on(50'100ns + x, command, write_fault); }},
        {"wren.write_fault_reset", at_most, 500ns, "drive0", 100'500ns, [](duration x) {
            return rezeroed().on(20us, command, write_fault).off(100us + x, command, write_fault); }},
        // §5.1.2, §13.2.2, §13.2.3 and Figure 22
        {"wren.index_period", at_least, 16'501'650ns, "drive0", 16'601'649ns, [](duration x) {
            return with_index().on(index_time + x, data0, radial::index); }},
        {"wren.index_period", at_most, 16'835'017ns, "drive0", 16'935'017ns, [](duration x) {
            return with_index().on(index_time + x, data0, radial::index); }},
        {"wren.index_width", at_least, 1600ns, "drive0", 101'599ns, [](duration x) {
            return with_index(x); }},
        {"wren.index_width", at_most, 1704ns, "drive0", 101'705ns, [](duration x) {
            return with_index(x); }},
        {"wren.byte_clock_period", at_least, 1603ns, "drive0", 101'602ns, [](duration x) {
            return byte_clocks(powered(), 1).on(index_time + x, data0, radial::byte_clock); }},
        {"wren.byte_clock_period", at_most, 1704ns, "drive0", 101'704ns, [](duration x) {
            return byte_clocks(powered(), 1).on(index_time + x, data0, radial::byte_clock); }},
        // §13.2.6, §13.2.7, Figure 21 and Figure 26
        {"wren.clock_period", at_least, 200ns, "drive0", 12'053ns, [](duration x) {
            return servo().off(11'954ns, data0, radial::clock).on(11'854ns + x, data0, radial::clock); }},
        {"wren.clock_period", at_most, 213ns, "drive0", 12'067ns, [](duration x) {
            return servo().on(11'854ns + x, data0, radial::clock); }},
        {"wren.clock_pulse_width", at_least, 100ns, "drive0", 10'305ns, [](duration x) {
            return servo().off(10'206ns + x, data0, radial::clock); }},
        {"wren.clock_gap", at_most, 414ns, "drive0", 12'371ns, [](duration x) {
            return servo(servo_in_a_read(), 11'957ns + x); }},
        {"wren.servo_clock_valid", at_most, 414ns, "drive0", 12'314ns, [](duration x) {
            return servo(servo_in_a_read().off(11'900ns, command, read_enable), 11'900ns + x); }},
        {"wren.read_data_idle", at_most, 414ns, "drive0", 30'414ns, [](duration x) {
            return after_a_read().pulse(25us, 5us + x, data0, radial::read_data); }},
        {"wren.read_data_setup", at_least, 58ns, "drive0", 10'412ns, [](duration x) {
            return servo_in_a_read().on(10'412ns - x, data0, radial::read_data); }},
        {"wren.read_data_setup", at_most, 149ns, "drive0", 10'412ns, [](duration x) {
            return servo_in_a_read().on(10'412ns - x, data0, radial::read_data); }},
    };
}

std::vector<fault_case> drive_faults() {
    using chained::rtz, chained::step, chained::write_fault;
    return {
        {"wren.select_time", "drive0", 2us, byte_clocks(selected(), 3), 99'800ns},
        {"wren.deselect_time", "drive0", 11us,
         deselected(selected(), 10us).pulse(20us, 800ns, command, chained::byte_clock)
             .pulse(22us, 800ns, command, chained::byte_clock), 10'800ns},
        {"wren.step_to_busy", "drive0", 200us, selected().pulse(100us, 2us, command, step).until(1ms), 900us},
        {"wren.seek_time", "drive0", 101ms,
         stepped().pulse(1ms, 2us, command, step).off(5ms, command, chained::ready)
             .off(5ms, data0, radial::unit_ready).until(201ms), 200ms, "wren.slow_step"},
        {"wren.overtravel_fault", "drive0", 5ms, busy(stepped_past_the_end(), 110us, 5ms).on(1ms, command, write_fault)},
        {"wren.read_data_before_lock", "drive0", 10'309ns, servo(with_early_one(), 12'266ns)},
        // The one ends that read, and only the next shows that this drive's switches leave a gap.
        {"wren.read_data_before_lock", "drive0", 10'309ns,
         servo(with_early_one().off(11us, command, chained::read_enable).on(11'500ns, command, chained::read_enable), 12'266ns)},
        // With UNIT READY false, but the clock goes on.
        {"wren.clock_pulse_width", "drive0", 10'256ns,
         servo().off(5us, data0, radial::unit_ready).off(10'256ns, data0, radial::clock), 50ns},
        {"wren.ready_steady", "drive0", 20us, busy(selected().on(10us, command, head1), 20us, 1ms)},
        {"wren.ready_steady", "drive0", 60us, busy(offset(), 60us, 1ms)},
        {"wren.write_fault", "drive0", 52us, faulted(9us), 5us, "wren.invalid_head"},
        {"wren.write_fault_latched", "drive0", 70us, selected().pulse(20us, 50us, command, write_fault)},
        {"wren.write_fault_reset", "drive0", 100'500ns,
         busy(faulted().pulse(100us, 2us, command, rtz), 110us, 5ms), 4900us, "wren.invalid_head"},
        {"wren.index_period", "drive0", 16'935'017ns, with_index().until(40ms), 39'900us},
        {"wren.byte_clock_period", "drive0", 101'704ns, byte_clocks(powered(), 1).until(200us), 100us},
        {"wren.byte_clock_count", "drive0", bit(80'640),
         byte_clocks(with_index(), 10'080, 80'640.0 / 10'079).on(bit(80'640), data0, radial::index)},
        {"wren.clocks_per_byte", "drive0", 101'700ns, nine_clocks_in_a_byte()},
        // Only a switch between the two clocks may leave a gap.
        {"wren.clock_period", "drive0", 12'067ns, servo(servo(), 12'266ns), 412ns},
        {"wren.clock_period", "drive0", 12'170ns, servo().until(20us), 8043ns},
        {"wren.clock_symmetry", "drive0", 12'064ns, servo(servo_in_a_read(), 12'064ns), 4ns},
    };
}
// clang-format on

}  // namespace platter::rule_tests::wren_cables
