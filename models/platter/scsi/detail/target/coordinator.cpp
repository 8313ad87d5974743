#include <platter/scsi/detail/target/coordinator.h>

#include <algorithm>

namespace platter::scsi::detail {

coordinator::coordinator(const sc_core::sc_module_name& /*name*/, bool audited)
    : audited_(audited) {
    SC_HAS_PROCESS(coordinator);
    SC_METHOD(stand_aside);
    sensitive << poke_ << timer_;
}

bool coordinator::audits_by_default() {
#ifdef PLATTER_AUDIT
    return true;
#else
    return false;
#endif
}

// It runs whenever one of the target's processes gives way.
void coordinator::audit() {
    if (changed_ || due_ <= now()) {
        return;
    }
    // With nothing announced, the hardware must have nothing to do, and no thread a cause to wake.
    const duration due = due_;
    const bool in_charge = std::exchange(in_charge_, true);
    for (const auto& work : work_) {
        work();
    }
    in_charge_ = in_charge;
    if (changed_ || due_ != due ||
        std::any_of(sleepers_.begin(), sleepers_.end(),
                    [](const sleeper& each) { return each.is_due(); })) {
        platter::detail::report_misuse(std::string(name()) + ": a change was never announced");
    }
}

void coordinator::catch_up() {
    in_charge_ = true;
    if (due_ <= now()) {
        due_ = never;
    }
    for (const auto& work : work_) {
        work();
    }
    changed_ = false;
    for (sleeper& each : sleepers_) {
        each.wake_if_due();
    }
}

void coordinator::sleep(sleeper& own, duration deadline) {
    if (audited_) {
        audit();
    }
    in_charge_ = false;
    clock_.sleep_on(own.woken, deadline);
    own.holds = nullptr;
    in_charge_ = true;
}

}  // namespace platter::scsi::detail
