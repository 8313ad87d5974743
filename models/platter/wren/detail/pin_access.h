#pragma once

#include <platter/wren/detail/lines.h>
#include <platter/wren/pins.h>

/// Between a connector's control ports, which are active low, and a line_set.
namespace platter::wren::detail {

/// Calls `visit(port, line)` for each control line that is not one of a group.
template <class Kind, class Visit>
void visit_single_lines(control_signals<Kind>& pins, Visit visit) {
    visit(pins.direction_n, line::direction);
    visit(pins.step_n, line::step);
    visit(pins.rtz_n, line::rtz);
    visit(pins.read_enable_n, line::read_enable);
    visit(pins.write_enable_n, line::write_enable);
    visit(pins.offset_strobe_n, line::offset_strobe);
    visit(pins.early_plus_n, line::early_plus);
    visit(pins.late_minus_n, line::late_minus);
}

template <class Kind>
line_set read_controls(control_signals<Kind>& pins) {
    line_set asserted = (~pins.select_n.read() & line::select) |
                        (~pins.head_n.read() << line::head_shift & line::head);
    visit_single_lines(pins, [&](auto& pin, line_set own) { asserted |= pin.read() ? 0 : own; });
    return asserted;
}

template <class Kind>
void write_controls(control_signals<Kind>& pins, line_set asserted) {
    pins.select_n.write(~asserted & line::select);
    pins.head_n.write(head_of(~asserted));
    visit_single_lines(pins, [=](auto& pin, line_set own) { pin.write((asserted & own) == 0); });
}

}  // namespace platter::wren::detail
