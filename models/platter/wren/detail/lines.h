#pragma once

#include <platter/base/detail/time_units.h>
#include <platter/verify/detail/line_set.h>
#include <platter/wren/format.h>

namespace platter::wren::detail {

using namespace platter::detail;

/// The command cable as a line_set.
namespace line {
inline constexpr line_set select = 7;
inline constexpr unsigned head_shift = 3;
inline constexpr line_set head = 7 << head_shift;
inline constexpr line_set direction = 1 << 6;
inline constexpr line_set step = 1 << 7;
inline constexpr line_set rtz = 1 << 8;
inline constexpr line_set read_enable = 1 << 9;
inline constexpr line_set write_enable = 1 << 10;
inline constexpr line_set offset_strobe = 1 << 11;
inline constexpr line_set early_plus = 1 << 12;
inline constexpr line_set late_minus = 1 << 13;
inline constexpr line_set ready = 1 << 14;
inline constexpr line_set index = 1 << 15;
inline constexpr line_set byte_clock = 1 << 16;
inline constexpr line_set write_fault = 1 << 17;
inline constexpr line_set status = ready | index | byte_clock | write_fault;
}  // namespace line

/// A data cable as a line_set.
namespace data_line {
inline constexpr line_set unit_ready = 1 << 0;
inline constexpr line_set index = 1 << 1;
inline constexpr line_set byte_clock = 1 << 2;
inline constexpr line_set clock = 1 << 3;
inline constexpr line_set read_data = 1 << 4;
inline constexpr line_set write_clock = 1 << 5;
inline constexpr line_set write_data = 1 << 6;
}  // namespace data_line

constexpr unsigned head_of(line_set lines) {
    return (lines & line::head) >> line::head_shift;
}

inline constexpr unsigned nominal_rpm = 3600;
inline constexpr std::int64_t track_cells = 8 * std::int64_t{track_bytes};
inline constexpr double nominal_period_ns = 60e9 / nominal_rpm / track_cells;

/// So many servo clock periods at the nominal speed, to the nanosecond.
inline duration periods(double count) {
    return from_ns(count * nominal_period_ns);
}

}  // namespace platter::wren::detail
