#pragma once

#include <platter/base/time.h>

#include <cstdint>

namespace platter {

/// How a link is modelled: edge by edge, or as TLM-2.0 transactions.
enum class level : std::uint8_t { pins, tlm };

/// Where in its ranges a model's timing lies.
enum class corner : std::uint8_t { min, typical, max, random };

/// The same conditions give the same run, bit for bit.
struct conditions {
    corner timing = corner::typical;
    std::uint64_t seed = 1;
};

struct time_range {
    duration min{};
    duration typical{};
    duration max{};
};

struct cable_options {
    level link = level::pins;
    /// From any device to any other.
    duration delay{};
    /// How much later than the others the data lines arrive.
    duration skew{};
};

}  // namespace platter
