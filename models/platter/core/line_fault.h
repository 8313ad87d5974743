#pragma once

#include <platter/base/time.h>

#include <cstdint>
#include <string>

namespace platter {

/// Something wrong with one line of a cable at pins. Pass it to the cable's make_fault().
struct line_fault {
    enum class kind : std::uint8_t {
        /// Held at a voltage level, whatever is driven.
        stuck_low,
        stuck_high,
        /// Inverted; give its schedule a short `lasts`.
        glitch,
        /// Every edge arrives late.
        delayed,
    };
    /// As in a VCD: "ack_n", "db_n[3]", or "data0.read_data".
    std::string line;
    kind what = kind::stuck_low;
    duration delay{};
};

}  // namespace platter
