#include <platter/base/detail/time_units.h>
#include <platter/scsi_disk/detail/medium/mechanism.h>

namespace platter::scsi_disk::detail {

mechanism::mechanism(const drive_data& data, const drive_options& options, const mode_pages& modes)
    : data_(data),
      options_(options),
      modes_(modes),
      spindle_(data.size.rpm, 0ns),
      actuator_(data.mechanics.seek, data.size.cylinders),
      revolution_(spindle_.index_time(1)) {
    actuator_.move_to(0ns, data.reserved_cylinders, 0ns);
    traced_cylinder.set(data.reserved_cylinders);
    set_powered(true);
    if (!options.cold_start && ready_at_ != never) {
        set_ready_at(0ns);
    }
}

void mechanism::set_ready_at(duration time) {
    ready_at_ = time;
    if (data_.firmware.can_lock_spindle) {
        // No two free spindles are in step.
        phase_ =
            (time % revolution_ + options_.id * revolution_ * 7 / 17) % revolution_ / 1ns * 1ns;
    }
    report_rotation();
}

void mechanism::report_to(motion_watch& watch) {
    watch_ = &watch;
    actuator_.report_to(watch);
    report_rotation();
}

void mechanism::report_rotation() const {
    if (watch_ != nullptr) {
        constexpr duration minute = 1min;
        watch_->on_rotation(clock_.now(), {ready_at_, phase_, minute / data_.size.rpm});
    }
}

// Conner 501-072 Tables 4-8 and 4-9
void mechanism::set_powered(bool powered) {
    stop_motor();
    powered_ = powered;
    was_ready_ = false;
    const vendor_options page = modes_.vendor();
    if (powered && !options_.motor_start && !page.spin_disabled) {
        constexpr duration jumper_delay = 4s;
        const duration step =
            page.spin_delayed ? page.delay : (options_.delayed_start ? jumper_delay : 0ns);
        set_ready_at(clock_.now() + data_.mechanics.spin_up + options_.id * step);
    }
}

void mechanism::start_motor() {
    account();
    if (const duration soonest = clock_.now() + data_.mechanics.spin_up; soonest < ready_at_) {
        set_ready_at(soonest);
    }
}

void mechanism::stop_motor() {
    account();
    was_ready_ = has_been_ready();
    ready_at_ = never;
    report_rotation();
}

duration mechanism::seek(unsigned cylinder, unsigned head, bool to_write) {
    const duration now = clock_.now();
    if (cylinder != actuator_.target()) {
        account();
        const duration start = std::max(now, actuator_.settled());
        if (data_.seek_table.empty()) {
            actuator_.move_to(start, cylinder);
        } else {
            const unsigned from = actuator_.target();
            actuator_.move_to(
                start, cylinder,
                start + data_.seek_table[std::max(from, cylinder) - std::min(from, cylinder)]);
        }
        seek_ends_ = actuator_.settled();
        traced_cylinder.set(cylinder);
    }
    if (head != traced_head.get()) {
        head_ready_ = now + (to_write ? data_.write_head_switch : data_.head_switch);
        traced_head.set(head);
    }
    if (to_write && now < actuator_.settled() + data_.write_settle) {
        account();
        seek_ends_ = actuator_.settled() + data_.write_settle;
    }
    return std::max({now, to_write ? seek_ends_ : actuator_.settled(), head_ready_});
}

void mechanism::slip_toward_index() {
    constexpr duration locked = 1us;
    const duration now = clock_.now();
    const duration lead = revolution_ - (next_pass(0ns, now) - now);
    if (lead > locked && lead < revolution_ - locked) {
        phase_ = (phase_ + std::min<duration>(lead, revolution_ / 100 / 1ns * 1ns)) % revolution_;
        report_rotation();
    }
}

duration mechanism::next_pass(duration angle, duration earliest) const {
    angle += phase_;
    angle -= angle >= revolution_ ? revolution_ : 0ns;
    if (earliest < last_index_ || earliest >= next_index_) {
        const std::int64_t revolution = spindle_.revolution_at(earliest);
        last_index_ = spindle_.index_time(revolution);
        next_index_ = spindle_.index_time(revolution + 1);
    }
    return (last_index_ + angle >= earliest ? last_index_ : next_index_) + angle;
}

void mechanism::note_transfer(duration from, duration until) {
    if (const duration now = clock_.now(); now == transfer_ends_ &&
                                           accounted_ <= transfer_begins_ &&
                                           accounted_ >= std::max(seek_ends_, ready_at_)) {
        // One sector after another, which is the usual case by far.
        times_[idle] += transfer_begins_ - accounted_;
        times_[read_write] += now - transfer_begins_;
        accounted_ = now;
    } else {
        account();
    }
    transfer_begins_ = from;
    transfer_ends_ = until;
}

mechanism::mode_times mechanism::times_until_now() const {
    mode_times times = times_;
    duration at = accounted_;
    const auto spend = [&, now = clock_.now()](power_mode what, duration until) {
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
