#pragma once

#include <platter/hda/detail/motion_watch.h>

#include <cstdint>

namespace platter::detail {

/// The spindle's angle as a function of time. It needs no events, and never drifts.
class spindle {
public:
    /// Accelerates evenly from time zero for about `spin_up`, which may be zero.
    spindle(unsigned rpm, duration spin_up);

    duration at_speed() const { return at_speed_; }

    /// Relative to nominal, once at speed.
    double speed() const { return 1 + static_cast<double>(error_ppm_) * 1e-6; }
    /// The angle carries on from where it is.
    void set_speed_error(duration now, double fraction);

    /// Revolution n lasts from index_time(n) until index_time(n + 1).
    duration index_time(std::int64_t revolution) const;
    std::int64_t revolution_at(duration time) const;

    /// Tells it how the spindle turns, and then of each change.
    void report_to(motion_watch& watch);

private:
    void report(duration now) const;

    motion_watch* watch_ = nullptr;
    std::int64_t rpm_;
    std::int64_t error_ppm_ = 0;
    std::int64_t ramp_revolutions_;
    duration at_speed_{};
    /// One index from which the rest follow.
    std::int64_t origin_revolution_ = 0;
    duration origin_time_{};
};

}  // namespace platter::detail
