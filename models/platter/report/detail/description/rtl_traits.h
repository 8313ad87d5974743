#pragma once

#include <platter/base/time.h>

#include <cstdint>
#include <optional>
#include <string>

namespace platter::detail {

enum class rtl_role : std::uint8_t { host, target, controller, drive };

/// What a pin map says of a user's RTL, which takes the place of one device of a system.
struct rtl_traits {
    /// In violations.
    std::string name;
    rtl_role plays = rtl_role::target;
    /// Of the host or target that it replaces, or whose drive it replaces; else the first.
    std::optional<unsigned> id;
    unsigned unit = 0;
    unsigned block_bytes = 512;
    /// "st506", "wren" or empty.
    std::string drive_cables;
    /// As a WREN's controller, it does not use the manual's sector format.
    bool own_format = false;
    std::optional<duration> timeout;
    bool on_bus = false;
    bool drives_parity = false;
    bool senses_parity = false;
    bool has_atn = false;

    bool replaces_drive(std::string_view cables, unsigned at_unit) const {
        return plays == rtl_role::drive && drive_cables == cables && unit == at_unit;
    }
};

}  // namespace platter::detail
