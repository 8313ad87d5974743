#pragma once

#include <platter/verify/detail/line_set.h>

#include <string_view>

namespace platter::detail {

/// One line, or a numbered group of them, and its place in a line_set.
struct line_group {
    std::string_view name;
    line_set mask = 0;
    bool skewed = false;

    unsigned shift() const { return __builtin_ctz(mask); }
    unsigned width() const { return __builtin_popcount(mask); }
    bool active_low() const { return name.substr(name.size() - 2) == "_n"; }
    /// The voltage levels of these lines, from bit 0.
    std::uint32_t levels(line_set asserted) const {
        return ((active_low() ? ~asserted : asserted) & mask) >> shift();
    }
};

}  // namespace platter::detail
