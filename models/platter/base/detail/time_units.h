#pragma once

#include <platter/base/time.h>

#include <cmath>
#include <optional>
#include <string_view>

namespace platter::detail {

/// Leaves room in a duration for the sum of any two instants.
inline constexpr duration longest_run = 50 * 24h;

constexpr double in_ns(duration time) {
    return static_cast<double>(time.count()) * 1e-3;
}

constexpr std::int64_t whole_ns(duration time) {
    return std::chrono::duration_cast<std::chrono::nanoseconds>(time).count();
}

/// Rounds halves up, and unlike llround compiles to a few instructions.
inline std::int64_t nearest(double value) {
    const double shifted = value + 0.5;
    const auto truncated = static_cast<std::int64_t>(shifted);
    return static_cast<double>(truncated) > shifted ? truncated - 1 : truncated;
}

/// Models keep to whole nanoseconds, so that a run is the same at every kernel resolution.
inline duration from_ns(double count) {
    return std::chrono::nanoseconds{nearest(count)};
}

/// Reads "20ms" or "1.5 s". A time beyond longest_run gives `never`.
std::optional<duration> parse_duration(std::string_view text);

}  // namespace platter::detail
