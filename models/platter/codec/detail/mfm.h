#pragma once

#include <platter/base/bytes.h>
#include <platter/base/time.h>
#include <platter/codec/detail/cells.h>

#include <optional>

/// Modified frequency modulation: each bit is a clock cell and then a data cell.
namespace platter::detail::mfm {

/// At the ST506 interface's 5 Mbit/s.
inline constexpr duration cell_time = 100ns;
inline constexpr std::size_t byte_cells = 16;
inline constexpr duration byte_time = byte_cells * cell_time;

/// A1h with one clock left out, which no data can imitate.
inline constexpr std::uint8_t mark_byte = 0xa1;
inline constexpr std::uint64_t mark_cells = 0x4489;
inline constexpr std::size_t mark_missing_clock = 10;

/// A mark counts only after two bytes of zeros.
inline constexpr std::size_t lead_in_cells = 2 * byte_cells;
inline constexpr std::uint64_t sync_pattern = 0xaaaa'aaaa'0000 | mark_cells;
inline constexpr unsigned sync_cells = lead_in_cells + byte_cells;

void append(cells& out, const std::uint8_t* data, std::size_t count);
void append_repeated(cells& out, std::uint8_t byte, std::size_t count);
/// Appends a field whose first byte is written as the mark.
void append_field(cells& out, const bytes& field);

bytes decode(const cells& in, std::size_t first_cell, std::size_t count);

/// The first cell of the first mark whose lead-in and own cells all lie in [from, to).
std::optional<std::size_t> find_mark(const cells& in, std::size_t from, std::size_t to);

/// Whether every interval in [from, to) is of two, three or four cells.
bool is_legal(const cells& in, std::size_t from, std::size_t to);

/// Inverts one data bit, and sets the clocks beside it as an encoder would have.
void invert_bit(cells& in, std::size_t data_cell);

/// Close transitions read back further apart than they were written. Returns +1 if this one must
/// be written late to make up for that, -1 if early, or 0.
inline int precompensation_sign(const cells& in, std::size_t index) {
    return static_cast<int>(in[index + 2]) - static_cast<int>(index >= 2 && in[index - 2]);
}

/// Cells as a controller writes them, the first at `start`.
struct waveform {
    cells code;
    duration start{};
    duration precompensation{};

    duration time_of(std::size_t cell) const {
        return start + static_cast<std::int64_t>(cell) * cell_time +
               precompensation_sign(code, cell) * precompensation;
    }
};

/// The waveform that has exactly these pulses, if there is one. It is a twelfth of their size.
std::optional<waveform> fold(const std::vector<duration>& pulses, duration end);

}  // namespace platter::detail::mfm
