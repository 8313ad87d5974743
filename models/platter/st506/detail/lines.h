#pragma once

#include <platter/base/time.h>
#include <platter/verify/detail/line_set.h>

#include <cstdint>

namespace platter::st506::detail {

using namespace platter::detail;

/// The command cable as a line_set.
namespace line {
inline constexpr line_set select = 0xf;
inline constexpr unsigned head_shift = 4;
inline constexpr line_set head = 7 << head_shift;
inline constexpr line_set direction_in = 1 << 7;
inline constexpr line_set step = 1 << 8;
inline constexpr line_set write_gate = 1 << 9;
inline constexpr line_set reduce_write_current = 1 << 10;
inline constexpr line_set seek_complete = 1 << 11;
inline constexpr line_set track0 = 1 << 12;
inline constexpr line_set write_fault = 1 << 13;
inline constexpr line_set index = 1 << 14;
inline constexpr line_set ready = 1 << 15;
inline constexpr line_set status = seek_complete | track0 | write_fault | index | ready;
}  // namespace line

/// A data cable as a line_set.
namespace data_line {
inline constexpr line_set selected = 1 << 0;
inline constexpr line_set write_data = 1 << 1;
inline constexpr line_set read_data = 1 << 2;
}  // namespace data_line

constexpr unsigned head_of(line_set lines) {
    return (lines & line::head) >> line::head_shift;
}

}  // namespace platter::st506::detail
