// What CDC 77711078 asks of a controller in any format.
#include "waveforms.h"

namespace platter::rule_tests::wren_cables {

// clang-format off
std::vector<limit_case> controller_limits() {
    using namespace chained;
    return {
        // §13.1.1
        {"wren.select_to_step", at_least, 1us, "ctl", 100us, [](duration x) {
            return busy(powered().on(1us, command, direction).on(100us - x, command, 1 | ready)
                .pulse(100us, 2us, command, step), 110us, 5ms); }},
        {"wren.select_to_command", at_least, 1us, "ctl", 1999ns, [](duration x) {
            return selected().pulse(1us + x, 5us, command, read_enable); }},
        {"wren.step_to_deselect", at_least, 1us, "ctl", 102'999ns, [](duration x) {
            return deselected(stepped(), 102us + x).off(5ms, command, ready); }},
        {"wren.write_to_deselect", at_least, 1us, "ctl", 55'999ns, [](duration x) {
            return deselected(written(), 55us + x); }},
        // §13.1.2 and §13.1.3
        {"wren.step_width", at_least, 500ns, "ctl", 100'499ns, [](duration x) {
            return stepped(x); }},
        {"wren.step_gap", at_least, 500ns, "ctl", 120us, [](duration x) {
            return stepped(20us - x).pulse(120us, 2us, command, step); }},
        {"wren.step_period", at_least, 16us, "ctl", 115'999ns, [](duration x) {
            return stepped().pulse(100us + x, 2us, command, step); }},
        {"wren.slow_step", at_most, 25us, "ctl", 125'001ns, [](duration x) {
            return stepped().pulse(100us + x, 2us, command, step); }},
        {"wren.direction_setup", at_least, 1us, "ctl", 100us, [](duration x) {
            return stepped().off(1us, command, direction).on(100us - x, command, direction); }},
        {"wren.direction_hold", at_least, 1us, "ctl", 102'999ns, [](duration x) {
            return stepped().off(102us + x, command, direction); }},
        // §13.1.4
        {"wren.head_to_read", at_least, 15us, "ctl", 20us, [](duration x) {
            return after_a_read().on(20us - x, command, head1); }},
        {"wren.head_to_write", at_least, 5us, "ctl", 50us, [](duration x) {
            return written().on(50us - x, command, head1); }},
        {"wren.enable_to_head", at_least, 1us, "ctl", 30'999ns, [](duration x) {
            return after_a_read().on(30us + x, command, head1); }},
        {"wren.enable_to_head", at_least, 1us, "ctl", 55'999ns, [](duration x) {
            return written().on(55us + x, command, head1); }},
        // §13.1.5, §13.1.11 and §13.1.12
        {"wren.offset_settle", at_least, 1ms, "ctl", 1'049'999ns, [](duration x) {
            return offset().on(50us + x, command, read_enable); }},
        {"wren.offset_settle", at_least, 1ms, "ctl", 2'999'999ns, [](duration x) {
            return write_clocks(offset().off(2ms, command, offset_strobe), 2999us, 20)
                .pulse(2ms + x, 2us, command, write_enable); }},
        {"wren.select_to_offset", at_least, 1us, "ctl", 50us, [](duration x) {
            return deselected(offset(), 35us).on(50us - x, command, 1 | ready); }},
        {"wren.offset_to_deselect", at_least, 1us, "ctl", 60'999ns, [](duration x) {
            return deselected(offset().off(60us, command, offset_strobe), 60us + x); }},
        {"wren.offset_setup", at_least, 1us, "ctl", 50us, [](duration x) {
            return offset().off(40us, command, early_plus).on(50us - x, command, late_minus); }},
        {"wren.offset_hold", at_least, 1us, "ctl", 50'999ns, [](duration x) {
            return offset().off(50us + x, command, early_plus); }},
        // §13.1.6
        {"wren.rtz_width", at_least, 500ns, "ctl", 100'499ns, [](duration x) {
            return rezeroed(x); }},
        {"wren.rtz_width", at_most, 25us, "ctl", 125'001ns, [](duration x) {
            return rezeroed(x); }},
        // §14.3.2 and Figure 21, with a period of 206.68 ns.
        {"wren.read_to_write", at_least, 1033ns, "ctl", 50us, [](duration x) {
            return written().on(20us, command, read_enable).off(50us - x, command, read_enable); }},
        {"wren.write_to_read", at_least, 10us, "ctl", 64'999ns, [](duration x) {
            return written().on(55us + x, command, read_enable); }},
        {"wren.write_clock_lead", at_least, 516ns, "ctl", 50us, [](duration x) {
            return write_clocks(selected(), 50us - x, 20).pulse(50us, 2us, command, write_enable); }},
        {"wren.write_clock_period", at_least, 200ns, "ctl", 50'023ns, [](duration x) {
            return write_clocks(write_clocks(selected(), 49us, 5), 49'824ns + x, 1)
                .pulse(50us, 100ns, command, write_enable); }},
        {"wren.write_clock_period", at_most, 213ns, "ctl", 50'037ns, [](duration x) {
            return write_clocks(write_clocks(selected(), 49us, 5), 49'824ns + x, 1)
                .pulse(50us, 100ns, command, write_enable); }},
        {"wren.write_data_setup", at_least, 58ns, "ctl", 51'060ns, [](duration x) {
            return written().on(51'060ns - x, data0, radial::write_data); }},
        {"wren.write_data_setup", at_most, 149ns, "ctl", 51'060ns, [](duration x) {
            return written().on(51'060ns - x, data0, radial::write_data); }},
        {"wren.clock_symmetry", at_most, 3ns, "ctl", 51'064ns, [](duration x) {
            return write_clocks(write_clocks(selected(), 49us, 10), 51'060ns + x, 10)
                .pulse(50us, 2us, command, write_enable); }},
    };
}

std::vector<fault_case> controller_faults() {
    using namespace chained;
    return {
        {"wren.single_select", "ctl", 10us, selected().on(10us, command, 2)},
        {"wren.select_before_ready", "ctl", 10us, powered().on(10us, command, 4)},
        // Its power has gone since it was ready.
        {"wren.select_before_ready", "ctl", 2ms,
         byte_clocks(powered(), 2).off(103us, data0, radial::unit_ready).on(2ms, command, 1)},
        // The drive may miss this RTZ, and is not blamed for that.
        {"wren.select_to_command", "ctl", 1us, selected().pulse(1us, 500ns, command, rtz).until(1ms), 0ns},
        {"wren.select_to_command", "ctl", 50us,
         deselected(written(), 10us).on(49'500ns, command, 1 | ready), 500ns},
        {"wren.read_when_not_ready", "ctl", 1ms, stepped().pulse(1ms, 20us, command, read_enable)},
        {"wren.command_unselected", "ctl", 10us, powered().pulse(10us, 2us, command, step)},
        {"wren.command_unselected", "ctl", 25us, deselected(after_a_read(), 25us)},
        {"wren.write_to_deselect", "ctl", 52us, deselected(written(), 52us), 0ns},
        {"wren.step_when_not_ready", "ctl", 1ms,
         stepped().off(500us, command, direction).pulse(1ms, 2us, command, step)},
        {"wren.step_when_not_ready", "ctl", 1ms, rezeroed().pulse(1ms, 2us, command, step)},
        {"wren.rtz_width", "ctl", 125us, rezeroed().on(102us, command, rtz), 4900us},
        {"wren.invalid_head", "ctl", 20us, after_a_read().on(2us, command, head5)},
        {"wren.enable_to_head", "ctl", 25us, after_a_read().on(25us, command, head1), 0ns},
        {"wren.offset_before_reread", "ctl", 50us, offset().off(20us, command, read_enable)},
        {"wren.write_in_offset", "ctl", 2ms,
         write_clocks(offset(), 1999us, 20).pulse(2ms, 2us, command, write_enable).on(2ms, command, write_fault)},
        {"wren.seek_in_offset", "ctl", 100us, busy(offset().pulse(100us, 2us, command, step), 110us, 5ms)},
        {"wren.seek_in_offset", "ctl", 100us, busy(offset().pulse(100us, 2us, command, rtz), 110us, 5ms)},
        {"wren.offset_direction", "ctl", 50us, offset().off(40us, command, early_plus)},
        {"wren.offset_during_read", "ctl", 3ms,
         offset().on(2ms, command, read_enable).off(3ms, command, offset_strobe)},
        {"wren.strobe_during_read", "ctl", 3ms,
         offset().on(2ms, command, read_enable).off(3ms, command, early_plus)},
        {"wren.early_with_late", "ctl", 60us, offset().on(60us, command, late_minus)},
        {"wren.read_with_write", "ctl", 50us,
         written().pulse(20us, 32us, command, read_enable).on(50us, command, write_fault)},
        {"wren.write_when_not_ready", "ctl", 50us, busy(written(), 10us, 1ms).on(50us, command, write_fault)},
        // The ready lines have not had time to drop.
        {"wren.write_when_not_ready", "ctl", 50us,
         busy(written().pulse(40us, 2us, command, step), 110us, 5ms).on(50us, command, write_fault)},
        {"wren.write_clock_lead", "ctl", 50us,
         selected().pulse(50us, 5us, command, write_enable).on(51us, command, write_fault), 0ns},
        {"wren.write_clock_period", "ctl", 55'187ns,
         written().pulse(50us, 7us, command, write_enable).on(55us, command, write_enable)
             .on(56us, command, write_fault), 2026ns},
    };
}
// clang-format on

}  // namespace platter::rule_tests::wren_cables
