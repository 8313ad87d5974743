#include <platter/core/detail/alarm_clock.h>

namespace platter::detail {

alarm_clock::alarm_clock(const sc_core::sc_module_name& /*name*/) {
    SC_HAS_PROCESS(alarm_clock);
    SC_METHOD(ring);
    sensitive << due_;
}

void alarm_clock::set(duration from_now, std::function<void()> action) {
    alarms_.emplace(now() + from_now, std::move(action));
    if (!ringing_) {
        clock_.schedule(due_, next());
    }
}

void alarm_clock::ring() {
    ringing_ = true;
    while (!stopped_ && next() <= now()) {
        alarms_.extract(alarms_.begin()).mapped()();
    }
    ringing_ = false;
    clock_.schedule(due_, stopped_ ? never : next());
}

}  // namespace platter::detail
