#include <platter/base/error.h>
#include <platter/core/detail/cable_fault.h>

namespace platter::detail {

fault make_cable_fault(cable* lines, const line_fault& spec) {
    if (lines == nullptr) {
        throw input_error("a cable fault exists only at pins, and this link runs at tlm");
    }
    const line_group group = lines->find_lines(spec.line);
    const line_set mask = group.mask;
    if (spec.what == line_fault::kind::glitch) {
        return [lines, mask](bool active) { lines->invert(mask, active); };
    }
    if (spec.what == line_fault::kind::delayed) {
        return [lines, mask, extra = spec.delay](bool active) {
            lines->slow_down(mask, active ? extra : 0ns);
        };
    }
    const line_set asserted =
        (spec.what == line_fault::kind::stuck_low) == group.active_low() ? mask : 0;
    return [lines, mask, asserted](bool active) {
        lines->force(mask, active ? std::optional(asserted) : std::nullopt);
    };
}

}  // namespace platter::detail
