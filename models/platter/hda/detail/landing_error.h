#pragma once

#include <platter/core/detail/fault_setting.h>

namespace platter::detail {

/// So many more seeks land this far from their cylinder.
struct landing_error {
    int cylinders = 0;
    unsigned seeks_left = 0;
};

/// The count starts afresh each time that the fault begins.
inline fault make_landing_fault(fault_setting<std::shared_ptr<landing_error>>& setting,
                                int cylinders, unsigned seeks) {
    const auto error = std::make_shared<landing_error>();
    return [=, set = setting.make(error)](bool active) {
        *error = {std::clamp(cylinders, -2048, 2048), seeks};
        set(active);
    };
}

}  // namespace platter::detail
