#include <platter/hda/detail/assembly.h>

namespace platter::detail {

assembly::assembly(const sc_core::sc_module_name& /*name*/, const media::geometry& size,
                   const hda::mechanics& parts, bool cold_start)
    : spindle_(size.rpm, cold_start ? parts.spin_up : 0ns), actuator_(parts.seek, size.cylinders) {
    SC_HAS_PROCESS(assembly);
    SC_METHOD(plan_next_change);
    sensitive << changed_;
}

void assembly::seek(unsigned cylinder) {
    actuator_.move_to(now(), cylinder);
    plan_next_change();
}

void assembly::seek(unsigned cylinder, duration settled_at) {
    actuator_.move_to(now(), cylinder, settled_at);
    plan_next_change();
}

void assembly::plan_next_change() {
    traced_cylinder_.set(cylinder());
    duration next = never;
    for (const duration change : {spindle_.at_speed(), actuator_.arrival(), actuator_.settled()}) {
        next = change > now() ? std::min(next, change) : next;
    }
    clock_.schedule(changed_, next);
}

}  // namespace platter::detail
