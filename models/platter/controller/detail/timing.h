#pragma once

#include <platter/core/conditions.h>

/// Every delay of the 1610-3, whose host port and firmware the WREN controller shares.
/// docs/shugart-1610-3.md says which are the manual's and which assumed.
namespace platter::controller::detail::timing {

// The host port. The ends of the ranges leave room for a cable's delay and skew.
inline constexpr time_range selection_response{1us, 20us, 49500ns};
inline constexpr duration select_latch = 100ns;
inline constexpr time_range phase_change{800ns, 4us, 19500ns};
inline constexpr time_range data_setup{135ns, 200ns, 400ns};
inline constexpr duration req_release = 100ns;
inline constexpr duration byte_period = 1us;

// The sequencer and the endec.
inline constexpr time_range direction_setup{5us, 10us, 20us};
inline constexpr time_range step_width{5us, 8us, 20us};
inline constexpr time_range write_gate_lead{50ns, 100ns, 388ns};
inline constexpr time_range write_pulse_width{50ns, 80ns, 150ns};
inline constexpr duration precompensation = 12ns;
inline constexpr duration two_revolutions = 33'900us;
inline constexpr duration servo_gap_before_index = 300us;
inline constexpr duration servo_gap_after_index = 40us;

// The firmware's work.
inline constexpr duration interrupt_latency = 2us;
inline constexpr duration command_setup = 10us;
inline constexpr duration command_decode = 100us;
inline constexpr duration drive_select = 10us;
inline constexpr duration sector_setup = 25us;
inline constexpr duration seek_setup = 50us;
inline constexpr duration completion = 20us;
inline constexpr duration ecc_correction = 50ms;
inline constexpr duration ram_test = 10ms;
inline constexpr duration rom_test = 10ms;
inline constexpr duration restart = 100us;

inline constexpr duration slow_step = 3ms;
inline constexpr duration seek_timeout = 1s;

}  // namespace platter::controller::detail::timing
