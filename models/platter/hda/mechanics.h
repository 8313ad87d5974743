#pragma once

#include <platter/base/time.h>

#include <optional>

namespace platter::hda {

/// Each from the first step until the heads have settled.
struct seek_times {
    duration one_track{};
    /// Over all pairs of different cylinders. Without these two, the heads keep up with the steps.
    std::optional<duration> average;
    std::optional<duration> maximum;
    /// The last part of every seek, in which the heads are over the track but cannot be used.
    duration settle{};
};

struct mechanics {
    duration spin_up{};
    seek_times seek;
};

}  // namespace platter::hda
