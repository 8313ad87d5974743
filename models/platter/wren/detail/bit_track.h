#pragma once

#include <platter/base/detail/byte_order.h>
#include <platter/codec/detail/cells.h>
#include <platter/wren/detail/lines.h>

#include <algorithm>
#include <optional>
#include <utility>

namespace platter::wren::detail {

/// A bit cell, counted on through every revolution, or from index within one.
using cell_number = std::int64_t;
inline constexpr cell_number no_cell = std::numeric_limits<cell_number>::max() / 4;

/// §14.3.2
inline constexpr cell_number splice_cells = 3;

/// `count` ones in a window of 64 cells, from `offset` on. Those outside it are dropped.
inline std::uint64_t window_mask(cell_number offset, cell_number count) {
    const auto ones_from = [](cell_number cell) {
        return cell >= 64 ? 0 : ~std::uint64_t{0} >> std::max<cell_number>(cell, 0);
    };
    return ones_from(offset) & ~ones_from(offset + count);
}

constexpr cell_number from_index(cell_number cell) {
    const cell_number rest = cell % track_cells;
    return rest < 0 ? rest + track_cells : rest;
}

cells to_cells(const bytes& data);

/// The first cell in [from, to) at which `byte` begins. `window` gives 64 cells from any cell.
template <class Window>
std::optional<cell_number> find_byte(Window window, std::uint8_t byte, cell_number from,
                                     cell_number to) {
    for (; from < to; ++from) {
        const std::uint64_t ahead = window(from);
        if (ahead >> 56 == byte) {
            return from;
        }
        from += ahead == 0 && byte != 0 ? 55 : 0;
    }
    return std::nullopt;
}

template <class Window>
bytes collect_bytes(Window window, cell_number from, std::size_t count) {
    bytes data(count + 7);
    std::uint8_t* const out = data.data();
    for (std::size_t done = 0; done < count; done += 8) {
        store_big_endian<std::uint64_t>(out + done,
                                        window(from + 8 * static_cast<cell_number>(done)));
    }
    data.resize(count);
    return data;
}

/// One revolution of bit cells and its write splices. A cell's number may be of any revolution.
class bit_track {
public:
    /// Blank. Its cells are ones, since the PLO can no more lock on them than on no signal.
    bit_track() : words_(track_cells / 64, ~std::uint64_t{0}) {}

    /// The 64 cells from `first` on, the first in the top bit.
    std::uint64_t window(cell_number first) const {
        const auto cell = static_cast<std::size_t>(from_index(first));
        const std::size_t at = cell / 64;
        const std::uint64_t next = words_[at + 1 == track_cells / 64 ? 0 : at + 1];
        return words_[at] << cell % 64 | next >> 1 >> (63 - cell % 64);
    }
    bytes field(cell_number first, std::size_t count) const;
    /// The first cell from `from` on that lies in a splice, or no_cell.
    cell_number next_splice(cell_number from) const;

    /// Lays `count` of these bits from `first` on, over any splice.
    void record(cell_number first, const cells& bits, std::size_t count);
    void add_splice(cell_number first);
    void invert(cell_number cell);

private:
    void put(cell_number first, std::uint64_t bits, unsigned count);

    std::vector<std::uint64_t> words_;
    std::vector<std::int32_t> splices_;
};

}  // namespace platter::wren::detail
