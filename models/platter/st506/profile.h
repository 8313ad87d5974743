#pragma once

#include <platter/verify/rule.h>

#include <array>

namespace platter::st506 {

/// There are two data cables, for the drives on the first two select lines.
inline constexpr unsigned max_drives = 2;

/// What the pins cannot show. It chooses among the rules' limits, and sets none.
struct profile {
    struct drive_traits {
        bool buffered = true;
        /// Zero if not known.
        unsigned cylinders = 0;
        unsigned heads = 8;
    };
    /// By select line.
    std::array<drive_traits, 4> drives;
    /// Holds the controller to the step timing of a Shugart 1610-3 too.
    bool shugart_1610 = false;
};

const verify::rule_table& rules();

}  // namespace platter::st506
