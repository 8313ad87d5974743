#include <platter/wren/detail/bit_track.h>

#include <algorithm>

namespace platter::wren::detail {
namespace {

constexpr cell_number from_index(cell_number cell) {
    return (cell % track_cells + track_cells) % track_cells;
}

}  // namespace

std::uint64_t window_mask(cell_number offset, cell_number count) {
    const auto ones_from = [](cell_number cell) {
        return cell >= 64 ? 0 : ~std::uint64_t{0} >> std::max<cell_number>(cell, 0);
    };
    return ones_from(offset) & ~ones_from(offset + count);
}

cells to_cells(const bytes& data) {
    cells bits;
    bits.reserve(8 * data.size());
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < data.size(); ++i) {
        word = word << 8 | data[i];
        if (i % 8 == 7 || i + 1 == data.size()) {
            bits.append(word, static_cast<unsigned>(8 * (i % 8 + 1)));
        }
    }
    return bits;
}

std::uint64_t bit_track::window(cell_number first) const {
    const cell_number cell = from_index(first);
    const std::size_t at = cell / 64;
    const cell_number shift = cell % 64;
    const std::uint64_t next = words_[at + 1 == words_.size() ? 0 : at + 1];
    return shift == 0 ? words_[at] : words_[at] << shift | next >> (64 - shift);
}

bytes bit_track::field(cell_number first, std::size_t count) const {
    return collect_bytes([this](cell_number cell) { return window(cell); }, first, count);
}

cell_number bit_track::next_splice(cell_number from) const {
    cell_number next = no_cell;
    for (const cell_number splice : splices_) {
        const bool within = from_index(from - splice) < splice_cells;
        next = std::min(next, within ? from : from + from_index(splice - from));
    }
    return next;
}

void bit_track::put(cell_number first, std::uint64_t bits, unsigned count) {
    const cell_number cell = from_index(first);
    const auto merge = [this](std::size_t at, std::uint64_t value, std::uint64_t mask) {
        words_[at] = (words_[at] & ~mask) | (value & mask);
    };
    const cell_number shift = cell % 64;
    merge(cell / 64, bits >> shift, window_mask(shift, count));
    if (shift + count > 64) {
        merge((cell / 64 + 1) % words_.size(), bits << (64 - shift),
              window_mask(shift - 64, count));
    }
}

void bit_track::record(cell_number first, const cells& bits, std::size_t count) {
    for (std::size_t done = 0; done < count; done += 64) {
        put(first + static_cast<cell_number>(done), bits.window(done),
            static_cast<unsigned>(std::min<std::size_t>(64, count - done)));
    }
    const auto is_covered = [&](cell_number splice) {
        return from_index(splice - first) < static_cast<cell_number>(count);
    };
    splices_.erase(std::remove_if(splices_.begin(), splices_.end(), is_covered), splices_.end());
}

void bit_track::add_splice(cell_number first) {
    splices_.push_back(static_cast<std::int32_t>(from_index(first)));
}

void bit_track::invert(cell_number cell) {
    put(cell, ~window(cell), 1);
}

}  // namespace platter::wren::detail
