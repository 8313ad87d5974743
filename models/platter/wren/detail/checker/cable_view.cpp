#include <platter/wren/detail/checker/cable_view.h>

namespace platter::wren::detail {

duration unit_view::at_nominal_speed(duration time) const {
    if (std::abs(period_ns / nominal_period_ns - 1) < 2e-4) {
        return time;
    }
    // Edges come on whole nanoseconds, which must not take a count of clocks past its limit.
    const double count = in_ns(time) / period_ns;
    const double halves = static_cast<double>(nearest(2 * count)) / 2;
    return periods(std::abs(count - halves) * period_ns < 2 ? halves : count);
}

std::optional<bool> cable_view::ready(unsigned number) const {
    if (units[number].has_been_ready) {
        return units[number].is(data_line::unit_ready);
    }
    if ((lines & line::select) == 1U << number && !status_is_fresh()) {
        return is(line::ready);
    }
    return std::nullopt;
}

}  // namespace platter::wren::detail
