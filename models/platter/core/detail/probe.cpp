#include <platter/core/detail/probe.h>

namespace platter::detail {

probe::probe() {
    SC_HAS_PROCESS(probe);
    SC_METHOD(catch_up);
    sensitive << timer_;
    dont_initialize();
}

void probe::flush() {
    if (pending_ != never) {
        sample(std::exchange(pending_, never));
    }
}

void probe::on_cable(duration now) {
    if (pending_ < now) {
        sample(pending_);
    }
    pending_ = now;
    if (!timer_running_) {
        constexpr duration longest_lag = 100us;
        timer_running_ = true;
        timer_.notify(clock_.span(longest_lag));
    }
}

void probe::catch_up() {
    timer_running_ = false;
    if (pending_ < now()) {
        flush();
    }
}

// SC_ERROR would throw out of the kernel's update phase, so even an error goes as a warning.
void probe::report(const verify::violation& found) {
    sc_core::sc_report_handler::report(found.waived ? sc_core::SC_INFO : sc_core::SC_WARNING,
                                       "platter/violation", to_string(found).c_str(), "", 0);
}

}  // namespace platter::detail
