#pragma once

#include <platter/base/time.h>

namespace platter::detail {

/// What a spindle does from some moment on.
struct rotation {
    /// It gathers speed until then; `never` while it stands.
    duration at_speed = never;
    /// One index, before or after that, and the time from each to the next.
    duration index{};
    duration period{};

    bool operator==(const rotation& other) const {
        return at_speed == other.at_speed && index == other.index && period == other.period;
    }
};

/// Is told how one drive's heads and spindle move.
class motion_watch {
public:
    virtual ~motion_watch() = default;

    /// A seek with the start of the last one takes its place: more steps have come.
    virtual void on_seek(duration start, duration settled, unsigned from, unsigned to) = 0;
    virtual void on_rotation(duration from, const rotation& turning) = 0;
};

}  // namespace platter::detail
