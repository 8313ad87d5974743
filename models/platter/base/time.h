#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace platter {

using namespace std::chrono_literals;

/// A length of simulated time, or an instant counted from time zero. It spans 106 days.
using duration = std::chrono::duration<std::int64_t, std::pico>;

/// Later than every instant. Compare with it; never add to it.
inline constexpr duration never = duration::max();

/// The exact value in the largest unit that it fills: "31 ns", "16.666667 ms".
std::string to_string(duration time);

}  // namespace platter
