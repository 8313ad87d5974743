#include <platter/base/detail/time_units.h>
#include <platter/hda/detail/actuator.h>

#include <algorithm>

namespace platter::detail {

seek_curve::seek_curve(const hda::seek_times& published, unsigned cylinders)
    : times_(std::max(cylinders, 2U), published.one_track) {
    if (!published.average || !published.maximum || cylinders < 3) {
        return;
    }
    // Both terms count from one track, and are scaled to reach 1 at the longest seek.
    const auto reach = [cylinders](unsigned distance) {
        return (distance - 1.0) / (cylinders - 2);
    };
    double mean_root = 0;
    double mean_line = 0;
    for (unsigned distance = 1; distance < cylinders; ++distance) {
        const double share = 2.0 * (cylinders - distance) / cylinders / (cylinders - 1);
        mean_root += share * std::sqrt(reach(distance));
        mean_line += share * reach(distance);
    }
    const double full = in_ns(*published.maximum - published.one_track);
    const double mean = in_ns(*published.average - published.one_track);
    const double root = cylinders > 3 ? (mean - full * mean_line) / (mean_root - mean_line) : 0;
    for (unsigned distance = 2; distance < cylinders; ++distance) {
        const double time = root * std::sqrt(reach(distance)) + (full - root) * reach(distance);
        times_[distance] =
            std::max(published.one_track + from_ns(std::min(time, full)), times_[distance - 1]);
    }
}

actuator::actuator(const hda::seek_times& published, unsigned cylinders)
    : curve_(published, cylinders), settle_time_(published.settle) {}

void actuator::plan(duration now, unsigned cylinder) {
    if (now >= arrival()) {
        origin_ = target_;
        started_ = now;
    }
    target_ = cylinder;
    const unsigned distance = std::max(origin_, target_) - std::min(origin_, target_);
    settled_ = std::max(started_ + curve_(distance), now + curve_(1));
}

void actuator::move_to(duration now, unsigned cylinder) {
    plan(now, cylinder);
    report();
}

void actuator::move_to(duration now, unsigned cylinder, duration settled) {
    plan(now, cylinder);
    settled_ = settled;
    report();
}

void actuator::report_to(motion_watch& watch) {
    watch_ = &watch;
    watch.on_seek(started_, started_, target_, target_);
}

void actuator::report() const {
    if (watch_ != nullptr) {
        watch_->on_seek(started_, settled_, origin_, target_);
    }
}

}  // namespace platter::detail
