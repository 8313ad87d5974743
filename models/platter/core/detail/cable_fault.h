#pragma once

#include <platter/core/detail/cable.h>
#include <platter/core/fault.h>
#include <platter/core/line_fault.h>

namespace platter::detail {

/// `lines` is null for a link at tlm. Throws input_error for that, and for an unknown line.
fault make_cable_fault(cable* lines, const line_fault& spec);

}  // namespace platter::detail
