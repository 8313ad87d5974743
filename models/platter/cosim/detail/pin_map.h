#pragma once

#include <platter/base/detail/json.h>
#include <platter/cosim/detail/port_bits.h>
#include <platter/system/detail/testbed/stand_in.h>

namespace platter::cosim::detail {

using namespace platter::detail;

/// What a pin map says, but for its lines, which can be read only once there are cables.
struct pin_map {
    struct clock {
        port_bits pin;
        double half_period_ns = 0;
    };

    /// Claims the inputs that it names, and sets those that are tied. Throws input_error.
    pin_map(const json_value& root, const std::string& top, port_table& ports);

    stand_in::traits traits;
    std::vector<clock> clocks;
    /// Ones while the reset lasts.
    std::optional<port_bits> reset;
    duration reset_lasts{};
    std::optional<port_bits> done;
    std::optional<port_bits> fail;
    duration timeout = 10s;
};

}  // namespace platter::cosim::detail
