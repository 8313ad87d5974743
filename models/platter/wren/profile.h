#pragma once

#include <platter/verify/rule.h>
#include <platter/wren/format.h>

#include <array>

namespace platter::wren {

/// The command cable takes three drives, each with a data cable of its own.
inline constexpr unsigned max_drives = 3;

/// What the pins cannot show. It chooses among the rules' limits, and sets none.
struct profile {
    /// By select line.
    std::array<geometry, 3> drives;
    /// Without one, the rules that depend on the sector format are not checked.
    std::optional<sector_format> format{};
    /// By select line: the drive may have tracks with no format, on which a read finds nothing.
    std::array<bool, 3> blank{};
};

const verify::rule_table& rules();

}  // namespace platter::wren
