#pragma once

#include <platter/core/conditions.h>

#include <random>
#include <string_view>

namespace platter::detail {

/// Draws for one purpose of one device, so that the order of events cannot change them.
class random_stream {
public:
    random_stream(std::uint64_t seed, std::string_view device, std::string_view purpose);

    /// Whole nanoseconds from `min` to `max`. The standard's distributions differ by library.
    duration between(duration min, duration max) {
        const auto choices = static_cast<std::uint64_t>((max - min) / 1ns) + 1;
        return min + static_cast<std::int64_t>(engine_() % choices) * 1ns;
    }

private:
    std::mt19937_64 engine_;
};

/// A delay that has a range. At the random corner each use draws anew.
class ranged_delay {
public:
    ranged_delay(const time_range& range, const conditions& run, std::string_view device,
                 std::string_view purpose)
        : range_(range), corner_(run.timing), stream_(run.seed, device, purpose) {}

    duration next();

private:
    time_range range_;
    corner corner_;
    random_stream stream_;
};

}  // namespace platter::detail
