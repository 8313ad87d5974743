#include <platter/wren/detail/bit_track.h>

#include <algorithm>
#include <array>

namespace platter::wren::detail {

cells to_cells(const bytes& data) {
    cells bits;
    bits.append_windows(8 * data.size(), [&data](std::size_t done) {
        std::array<std::uint8_t, 8> last{};
        const std::uint8_t* first = &data[done / 8];
        if (data.size() - done / 8 < last.size()) {
            std::copy(first, data.data() + data.size(), last.begin());
            first = last.data();
        }
        return load_big_endian<std::uint64_t>(first);
    });
    return bits;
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
    // The first piece ends with a word of the track, so that whole words follow.
    std::size_t done = std::min<std::size_t>(64 - from_index(first) % 64, count);
    put(first, bits.window(0), static_cast<unsigned>(done));
    for (std::size_t at = from_index(first) / 64; count - done >= 64; done += 64) {
        at = at + 1 == words_.size() ? 0 : at + 1;
        words_[at] = bits.window(done);
    }
    put(first + static_cast<cell_number>(done), bits.window(done),
        static_cast<unsigned>(count - done));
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
