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
constexpr double latest_zero = 2.65;
constexpr double longest_dropout = 32;
constexpr double dropout_strain = 0.03;
constexpr double lost_lock_strain = 0.3;
constexpr double worst_fitted_error = 0.45;
constexpr double pull_range = 0.07;

constexpr unsigned zeros_to_train = 8;
constexpr unsigned transitions_to_lock = 48;
/// A longer run of zeros is data, which the settled loop follows better than a fit.
constexpr unsigned longest_lead_in = 256;

}  // namespace

void data_separator::train_from_here() {
    period_ = nominal_;
    phase_ = 0;
    strain_ = 0;
    trained_ = 0;
}

// A write splice inside the zeros is a step in phase, which the loop takes partly for a change of
// speed. A line fitted to only the last of the zeros leaves the splice out.
bool data_separator::fit_to_last_zeros() {
    constexpr double points = fitted_intervals + 1;
    constexpr double middle = fitted_intervals / 2.0;
    std::array<double, fitted_intervals + 1> times{};
    double mean = 0;
    double moment = 0;
    for (unsigned i = 1; i < times.size(); ++i) {
        times[i] = times[i - 1] + zero_intervals_[(zeros_ + i) % fitted_intervals];
        mean += times[i] / points;
        moment += times[i] * (i - middle);
    }
    const double slope = 12 * moment / (points * (points * points - 1));
    double error = 0;
    for (unsigned i = 0; i < times.size(); ++i) {
        error = times[i] - mean - slope * (i - middle);
        if (std::abs(error) > worst_fitted_error * nominal_) {
            return false;
        }
    }
    period_ = std::clamp(slope / 2, nominal_ * (1 - pull_range), nominal_ * (1 + pull_range));
    phase_ = error;
    strain_ = 0;
    trained_ = fitted_intervals;
    return true;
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
        // A locked loop coasts through a dropout, so that the rest of the field stays in step.
        phase_ = elapsed - static_cast<double>(count) * period_;
        strain_ += dropout_strain * nominal_;
        if (trained_ < transitions_to_lock || elapsed > longest_dropout * period_ ||
            strain_ > lost_lock_strain * nominal_) {
            train_from_here();
        }
        return count;
    }
    if (zeros_ > 0 && zeros_ <= longest_lead_in) {
        zero_intervals_[zeros_ % fitted_intervals] = static_cast<float>(interval_ns);
        if (zeros_ >= fitted_intervals && zeros_ % 8 == 0 && fit_to_last_zeros()) {
            return 2;
        }
        if (zeros_ >= fitted_intervals && interval_ns < 2.5 * period_ &&
            elapsed < latest_zero * period_) {
            // A fit that still held the splice may have left the phase too rough to round by.
            count = 2;
        }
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
    for (std::size_t i = 0; i < transitions.size(); ++i) {
        // The time before the first transition is no interval, and must not train the loop.
        const std::size_t count =
            i == 0
                ? 1 + nearest(static_cast<double>(transitions[0] - from) / 100)
                : separator.clock(static_cast<double>(transitions[i] - transitions[i - 1]), false);
        if (count > 0) {
            code.append_transition(count);
        }
    }
    return code;
}

}  // namespace platter::detail
