#include <platter/base/detail/time_units.h>
#include <platter/core/detail/kernel.h>

#include <stdexcept>

namespace platter::detail {

void report_misuse(const std::string& text) {
    SC_REPORT_ERROR("platter/usage", text.c_str());
    throw std::logic_error(text);
}

kernel_clock::kernel_clock() : context_(sc_core::sc_get_curr_simcontext()) {
    const double ps = sc_core::sc_get_time_resolution().to_seconds() * 1e12;
    if (ps > 1001) {
        report_misuse("platter needs a time resolution of 1 ns or finer");
    }
    ps_per_tick_ = std::max<std::int64_t>(nearest(ps), 1);
    ticks_per_ps_ = std::max<std::int64_t>(nearest(1 / ps), 1);
}

}  // namespace platter::detail
