#pragma once

#include <cstdint>

namespace platter::detail {

/// The lines of a cable, one bit each. A one is asserted, whatever the polarity on the connector.
using line_set = std::uint32_t;

}  // namespace platter::detail
