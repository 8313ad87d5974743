#pragma once

#include <platter/base/time.h>
#include <platter/scsi/phase.h>
#include <platter/verify/detail/line_set.h>

namespace platter::scsi::detail {

using namespace platter::detail;

/// The bus as a line_set.
namespace line {
inline constexpr line_set db = 0xff;
inline constexpr line_set dbp = 1 << 16;
inline constexpr unsigned phase_shift = 18;
inline constexpr line_set io = 1 << 18;
inline constexpr line_set cd = 1 << 19;
inline constexpr line_set msg = 1 << 20;
inline constexpr line_set req = 1 << 21;
inline constexpr line_set ack = 1 << 22;
inline constexpr line_set atn = 1 << 23;
inline constexpr line_set bsy = 1 << 24;
inline constexpr line_set sel = 1 << 25;
inline constexpr line_set rst = 1 << 26;

inline constexpr line_set data = db | dbp;
inline constexpr line_set phase = io | cd | msg;
}  // namespace line

constexpr phase phase_of(line_set lines) {
    return static_cast<phase>((lines & line::phase) >> line::phase_shift);
}

constexpr line_set lines_of(phase kind) {
    return static_cast<line_set>(kind) << line::phase_shift;
}

/// A byte on the data lines, with odd parity or with the parity line released.
inline line_set data_lines(std::uint8_t byte, bool parity) {
    return byte | (parity && __builtin_parity(byte) == 0 ? line::dbp : 0);
}

inline bool has_odd_parity(line_set lines) {
    return __builtin_parity(lines & line::data) != 0;
}

/// Whether an ID of higher priority than the one bit of `own` is on the data lines.
constexpr bool outranked(line_set own, line_set lines) {
    return (lines & line::db & ~(2 * own - 1)) != 0;
}

}  // namespace platter::scsi::detail
