#include <platter/scsi_disk/detail/coordinator.h>

namespace platter::scsi_disk::detail {

coordinator::coordinator(const sc_core::sc_module_name& /*name*/, std::function<void()> work)
    : work_(std::move(work)) {
    SC_HAS_PROCESS(coordinator);
    SC_METHOD(stand_aside);
    sensitive << poke_ << timer_;
}

void coordinator::catch_up() {
    in_charge_ = true;
    if (due_ <= now()) {
        due_ = never;
    }
    work_();
    changed_ = false;
    for (sleeper& each : sleepers_) {
        each.wake_if_due();
    }
}

void coordinator::sleep(sleeper& own, duration deadline) {
    in_charge_ = false;
    clock_.sleep_on(own.woken, deadline);
    own.holds = nullptr;
    in_charge_ = true;
}

}  // namespace platter::scsi_disk::detail
