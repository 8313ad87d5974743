#pragma once

#include <platter/core/conditions.h>

/// The delays of the WREN controller's disk side. The rest are the 1610-3's. The ends of each range
/// are the limits of CDC 77711078, where it has them.
namespace platter::controller::detail::wren_timing {

// §13.1.2, §13.1.3 and §13.1.6
inline constexpr time_range direction_setup{1us, 2us, 10us};
inline constexpr time_range step_width{500ns, 2us, 10us};
inline constexpr time_range step_period{16us, 20us, 25us};
inline constexpr time_range rtz_width{500ns, 2us, 25us};
/// Until the ready line is sure to have dropped.
inline constexpr duration ready_drop = 100us;

// §13.1.4, §13.1.5 and §13.1.11
inline constexpr duration head_switch = 15us;
inline constexpr duration offset_setup = 2us;
inline constexpr duration offset_settle = 1ms;

// §14.3, in clocks.
/// From a sector pulse to READ ENABLE: 76, 80 and 84.
inline constexpr time_range read_enable{15'708ns, 16'534ns, 17'361ns};
inline constexpr unsigned address_to_read = 11;
inline constexpr unsigned address_to_write = 5;
inline constexpr unsigned write_clock_lead = 3;

}  // namespace platter::controller::detail::wren_timing
