#include <platter/base/detail/time_units.h>
#include <platter/scsi_disk/detail/mechanism.h>

namespace platter::scsi_disk::detail {

mechanism::mechanism(const drive_data& data, const drive_options& options, const mode_pages& modes)
    : data_(data),
      options_(options),
      modes_(modes),
      spindle_(data.size.rpm, 0ns),
      actuator_(data.mechanics.seek, data.size.cylinders) {
    actuator_.move_to(0ns, data.reserved_cylinders, 0ns);
    traced_cylinder.set(data.reserved_cylinders);
    set_powered(true);
    if (!options.cold_start && ready_at_ != never) {
        ready_at_ = 0ns;
    }
    if (options.spindle_sync) {
        options.spindle_sync->drives_.push_back(this);
    }
}

mechanism::~mechanism() {
    if (options_.spindle_sync) {
        auto& drives = options_.spindle_sync->drives_;
        drives.erase(std::find(drives.begin(), drives.end(), this));
    }
}

// Conner 501-072 Tables 4-8 and 4-9
void mechanism::set_powered(bool powered) {
    stop_motor();
    powered_ = powered;
    const vendor_options page = modes_.vendor();
    if (powered && !options_.motor_start && !page.spin_disabled) {
        const bool delayed = options_.delayed_start || page.spin_delayed;
        ready_at_ =
            clock_.now() + data_.mechanics.spin_up + (delayed ? options_.id : 0) * page.delay;
    }
}

void mechanism::start_motor() {
    account();
    ready_at_ = std::min(ready_at_, clock_.now() + data_.mechanics.spin_up);
}

void mechanism::stop_motor() {
    account();
    ready_at_ = never;
}

duration mechanism::seek(unsigned cylinder, unsigned head, bool to_write) {
    const duration now = clock_.now();
    if (cylinder != actuator_.target()) {
        account();
        actuator_.move_to(std::max(now, actuator_.settled()), cylinder);
        seek_ends_ = actuator_.settled();
        traced_cylinder.set(cylinder);
    }
    if (head != traced_head.get()) {
        head_ready_ = now + data_.head_switch;
        traced_head.set(head);
    }
    if (to_write && now < actuator_.settled() + data_.write_settle) {
        account();
        seek_ends_ = actuator_.settled() + data_.write_settle;
    }
    return std::max({now, to_write ? seek_ends_ : actuator_.settled(), head_ready_});
}

// Spindles that are locked follow the first of them to reach its speed.
duration mechanism::phase() const {
    if (!data_.scsi2) {
        return 0ns;
    }
    const mechanism* master = this;
    if (options_.spindle_sync && modes_.locks_spindle()) {
        for (const mechanism* other : options_.spindle_sync->drives_) {
            if (other->modes_.locks_spindle() && other->data_.size.rpm == data_.size.rpm &&
                std::pair(other->ready_at_, other->options_.id) <
                    std::pair(master->ready_at_, master->options_.id)) {
                master = other;
            }
        }
    }
    // No two free spindles are in step.
    const duration revolution = spindle_.index_time(1);
    return (master->ready_at_ % revolution + master->options_.id * revolution * 7 / 17) %
           revolution / 1ns * 1ns;
}

duration mechanism::next_pass(duration angle, duration earliest) const {
    if (const duration shift = phase(); shift > 0ns) {
        angle = (angle + shift) % spindle_.index_time(1);
    }
    const std::int64_t revolution = spindle_.revolution_at(earliest);
    const duration this_time = spindle_.index_time(revolution) + angle;
    return this_time >= earliest ? this_time : spindle_.index_time(revolution + 1) + angle;
}

void mechanism::note_transfer(duration from, duration until) {
    account();
    transfer_begins_ = from;
    transfer_ends_ = until;
}

mechanism::mode_times mechanism::times_until_now() const {
    enum mode : std::uint8_t { read_write, seeking, idle, standby, spin_up, off };
    mode_times times = times_;
    duration at = accounted_;
    const auto spend = [&, now = clock_.now()](mode what, duration until) {
        const duration end = std::clamp(until, at, now);
        times[what] += end - std::exchange(at, end);
    };
    spend(powered_ ? standby : off,
          ready_at_ == never ? never : ready_at_ - data_.mechanics.spin_up);
    spend(spin_up, ready_at_);
    spend(seeking, seek_ends_);
    spend(idle, transfer_begins_);
    spend(read_write, transfer_ends_);
    spend(idle, never);
    return times;
}

void mechanism::account() {
    if (!data_.watts.empty()) {
        times_ = times_until_now();
        accounted_ = clock_.now();
    }
}

std::vector<power_use> mechanism::power() const {
    const mode_times times = times_until_now();
    std::vector<power_use> uses;
    for (std::size_t mode = 0; mode < data_.watts.size(); ++mode) {
        uses.push_back(
            {power_modes[mode], times[mode], data_.watts[mode] * in_ns(times[mode]) * 1e-9});
    }
    return uses;
}

}  // namespace platter::scsi_disk::detail
