#include <platter/base/detail/time_units.h>
#include <platter/codec/detail/data_separator.h>

#include <algorithm>
#include <array>

namespace platter::detail {
namespace {

struct loop_gain {
    double phase = 0;
    double frequency = 0;
};

/// The gains of a Kalman filter, transition by transition, which settle at the tracking gains.
/// Variances are relative to that of the jitter, and the drift is the phase gained a transition.
constexpr auto training_gains = [] {
    constexpr double first_drift_variance = 0.1;
    constexpr double wander_variance = 2e-7;
    std::array<loop_gain, 256> gains{};
    double phase = 1;
    double shared = 0;
    double drift = first_drift_variance;
    for (loop_gain& gain : gains) {
        phase += 2 * shared + drift;
        shared += drift;
        gain = {phase / (phase + 1), shared / (phase + 1)};
        drift += wander_variance - gain.frequency * shared;
        shared *= 1 - gain.phase;
        phase *= 1 - gain.phase;
    }
    return gains;
}();

// In cells.
constexpr double longest_interval = 4.5;
constexpr double longest_zero_interval = 2.6;
constexpr double lost_lock_strain = 0.3;
constexpr double pull_range = 0.07;

constexpr unsigned zeros_to_train = 8;
constexpr unsigned transitions_to_lock = 48;

}  // namespace

void data_separator::train_from_here() {
    period_ = nominal_;
    phase_ = 0;
    strain_ = 0;
    trained_ = 0;
}

std::size_t data_separator::clock(double interval_ns, bool hunting) {
    const double elapsed = phase_ + interval_ns;
    std::int64_t count = nearest(elapsed / period_);
    if (count < 1) {
        phase_ = elapsed;
        return 0;
    }
    zeros_ = interval_ns < longest_zero_interval * nominal_ ? zeros_ + 1 : 0;
    if (elapsed > longest_interval * period_) {
        train_from_here();
        return count;
    }
    if (zeros_ > 0 && trained_ < transitions_to_lock) {
        // The phase is still too rough to round by, but a short interval can only be two cells.
        count = 2;
    }
    const double error = elapsed - static_cast<double>(count) * period_;
    strain_ += (std::abs(error) - strain_) / 8;
    if ((hunting && zeros_ == zeros_to_train) ||
        (zeros_ >= zeros_to_train && strain_ > lost_lock_strain * nominal_)) {
        train_from_here();
        return 2;
    }
    const loop_gain& gain = training_gains[trained_];
    trained_ += trained_ + 1 < training_gains.size() ? 1 : 0;
    phase_ = error * (1 - gain.phase);
    period_ = std::clamp(period_ + gain.frequency * error / 2, nominal_ * (1 - pull_range),
                         nominal_ * (1 + pull_range));
    return count;
}

cells separate(const std::vector<std::int64_t>& transitions, std::int64_t from) {
    data_separator separator;
    cells code;
    std::int64_t previous = from - 100;
    for (const std::int64_t transition : transitions) {
        const auto interval = static_cast<double>(transition - previous);
        if (const std::size_t count = separator.clock(interval, false); count > 0) {
            code.append_transition(count);
        }
        previous = transition;
    }
    return code;
}

}  // namespace platter::detail
