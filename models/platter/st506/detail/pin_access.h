#pragma once

#include <platter/st506/detail/lines.h>
#include <platter/st506/pins.h>

/// Between a connector's ports, which are active low, and a line_set.
namespace platter::st506::detail {

inline line_set read_lines(const control_signals<wires::input>& pins) {
    return (~pins.select_n.read() & line::select) |
           (~pins.head_n.read() << line::head_shift & line::head) |
           (pins.direction_in_n ? 0 : line::direction_in) | (pins.step_n ? 0 : line::step) |
           (pins.write_gate_n ? 0 : line::write_gate) |
           (pins.reduce_write_current_n ? 0 : line::reduce_write_current);
}

inline line_set read_lines(const status_signals<wires::input>& pins) {
    return (pins.seek_complete_n ? 0 : line::seek_complete) | (pins.track0_n ? 0 : line::track0) |
           (pins.write_fault_n ? 0 : line::write_fault) | (pins.index_n ? 0 : line::index) |
           (pins.ready_n ? 0 : line::ready);
}

inline void write_lines(control_signals<wires::output>& pins, line_set asserted) {
    pins.select_n = ~asserted & line::select;
    pins.head_n = head_of(~asserted);
    pins.direction_in_n = (asserted & line::direction_in) == 0;
    pins.step_n = (asserted & line::step) == 0;
    pins.write_gate_n = (asserted & line::write_gate) == 0;
    pins.reduce_write_current_n = (asserted & line::reduce_write_current) == 0;
}

inline void write_lines(status_signals<wires::output>& pins, line_set asserted) {
    pins.seek_complete_n = (asserted & line::seek_complete) == 0;
    pins.track0_n = (asserted & line::track0) == 0;
    pins.write_fault_n = (asserted & line::write_fault) == 0;
    pins.index_n = (asserted & line::index) == 0;
    pins.ready_n = (asserted & line::ready) == 0;
}

}  // namespace platter::st506::detail
