#include <platter/base/error.h>
#include <platter/core/detail/cable_fault.h>

namespace platter::detail {

fault make_cable_fault(cable* lines, const line_fault& spec) {
    if (lines == nullptr) {
        throw input_error("a cable fault exists only at pins, and this link runs at tlm");
    }
    const line_group group = lines->find_lines(spec.line);
    const auto flaw = std::make_shared<cable::defect>();
    flaw->mask = group.mask;
    if (spec.what == line_fault::kind::glitch) {
        flaw->inverted = true;
    } else if (spec.what == line_fault::kind::delayed) {
        flaw->extra_delay = spec.delay;
    } else {
        flaw->forced =
            (spec.what == line_fault::kind::stuck_low) == group.active_low() ? group.mask : 0;
    }
    return [lines, flaw](bool active) { lines->set_defect(flaw, active); };
}

}  // namespace platter::detail
