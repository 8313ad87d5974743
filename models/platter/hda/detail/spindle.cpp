#include <platter/base/detail/time_units.h>
#include <platter/hda/detail/spindle.h>

#include <cmath>

namespace platter::detail {
namespace {

__extension__ using wide_integer = __int128;

constexpr std::int64_t minute_ns = 60'000'000'000;
constexpr std::int64_t million = 1'000'000;

}  // namespace

spindle::spindle(unsigned rpm, duration spin_up)
    : rpm_(rpm),
      ramp_revolutions_((whole_ns(spin_up) * rpm_ + 2 * minute_ns - 1) / (2 * minute_ns)) {
    // The ramp ends on an index, after twice the time that its revolutions would take at speed.
    at_speed_ = std::chrono::nanoseconds{2 * ramp_revolutions_ * minute_ns / rpm_};
    origin_revolution_ = ramp_revolutions_;
    origin_time_ = at_speed_;
}

void spindle::set_speed_error(duration now, double fraction) {
    const std::int64_t revolution = revolution_at(now);
    const double angle = in_ns(now - index_time(revolution)) * speed();
    error_ppm_ = nearest(fraction * million);
    if (now > at_speed_) {
        origin_revolution_ = revolution;
        origin_time_ = now - now % 1ns - from_ns(angle / speed());
    }
    report(now);
}

void spindle::report_to(motion_watch& watch) {
    watch_ = &watch;
    report(0ns);
}

void spindle::report(duration now) const {
    if (watch_ != nullptr) {
        const duration period{nearest(1e3 * minute_ns / static_cast<double>(rpm_) / speed())};
        watch_->on_rotation(now, {at_speed_, origin_time_, period});
    }
}

duration spindle::index_time(std::int64_t revolution) const {
    if (revolution < ramp_revolutions_) {
        return from_ns(in_ns(at_speed_) * std::sqrt(static_cast<double>(revolution) /
                                                    static_cast<double>(ramp_revolutions_)));
    }
    const wide_integer elapsed =
        wide_integer{revolution - origin_revolution_} * minute_ns * million;
    const std::int64_t rate = rpm_ * (million + error_ppm_);
    return origin_time_ +
           std::chrono::nanoseconds{static_cast<std::int64_t>((elapsed + rate / 2) / rate)};
}

std::int64_t spindle::revolution_at(duration time) const {
    double estimate = static_cast<double>(origin_revolution_) +
                      in_ns(time - origin_time_) * static_cast<double>(rpm_) * speed() / minute_ns;
    if (time < at_speed_) {
        estimate =
            static_cast<double>(ramp_revolutions_) * std::pow(in_ns(time) / in_ns(at_speed_), 2);
    }
    // Index times are rounded, so the estimate can be off by one right at an index.
    auto revolution = std::max<std::int64_t>(nearest(estimate), 0);
    while (revolution > 0 && index_time(revolution) > time) {
        --revolution;
    }
    return revolution;
}

}  // namespace platter::detail
