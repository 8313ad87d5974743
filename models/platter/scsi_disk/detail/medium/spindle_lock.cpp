#include <platter/scsi_disk/detail/medium/spindle_lock.h>

namespace platter::scsi_disk::detail {

spindle_lock::spindle_lock(const sc_core::sc_module_name& /*name*/, mechanism& heads,
                           const mode_pages& modes, spindle_cable* cable)
    : heads_(heads), modes_(modes), cable_(cable) {
    traced_line.set(1);
    if (cable == nullptr) {
        return;
    }
    SC_HAS_PROCESS(spindle_lock);
    SC_METHOD(review);
    SC_METHOD(pass_index);
    sensitive << index_;
    dont_initialize();
    SC_METHOD(end_pulse);
    sensitive << pulse_over_;
    dont_initialize();
    SC_METHOD(listen);
    sensitive << cable->sync_n;
    dont_initialize();
}

bool spindle_lock::is_enabled() const {
    return cable_ != nullptr && modes_.locks_spindle() && heads_.ready_at() != never;
}

void spindle_lock::review() {
    clock_.schedule(index_, is_enabled()
                                ? heads_.next_pass(0ns, std::max(now() + 1ns, heads_.ready_at()))
                                : never);
}

void spindle_lock::pass_index() {
    constexpr duration pulse_width = 10us;
    if (now() >= follows_until_) {
        own_pulse_ = now();
        cable_->sync_n.write(false);
        clock_.schedule(pulse_over_, now() + pulse_width);
    }
    review();
}

void spindle_lock::listen() {
    const bool high = cable_->sync_n.read();
    traced_line.set(high ? 1 : 0);
    if (high || now() == own_pulse_) {
        return;
    }
    follows_until_ = now() + 2 * heads_.revolution();
    if (is_enabled() && heads_.ready_at() <= now()) {
        heads_.slip_toward_index();
    }
}

}  // namespace platter::scsi_disk::detail
