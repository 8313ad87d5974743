#include <platter/scsi_disk/detail/mechanism.h>

namespace platter::scsi_disk::detail {

mechanism::mechanism(const drive_data& data, const drive_options& options)
    : data_(data),
      spindle_(data.size.rpm, 0ns),
      actuator_(data.mechanics.seek, data.size.cylinders) {
    if (options.motor_start) {
        ready_at_ = never;
    } else if (options.cold_start) {
        ready_at_ = data.mechanics.spin_up;
    }
}

void mechanism::start_motor() {
    ready_at_ = std::min(ready_at_, clock_.now() + data_.mechanics.spin_up);
}

duration mechanism::seek(unsigned cylinder, unsigned head) {
    const duration now = clock_.now();
    if (cylinder != actuator_.target()) {
        actuator_.move_to(std::max(now, actuator_.settled()), cylinder);
        traced_cylinder.set(cylinder);
    }
    if (head != traced_head.get()) {
        head_ready_ = now + data_.head_switch;
        traced_head.set(head);
    }
    return std::max({now, actuator_.settled(), head_ready_});
}

duration mechanism::next_pass(duration angle, duration earliest) const {
    const std::int64_t revolution = spindle_.revolution_at(earliest);
    const duration this_time = spindle_.index_time(revolution) + angle;
    return this_time >= earliest ? this_time : spindle_.index_time(revolution + 1) + angle;
}

}  // namespace platter::scsi_disk::detail
