#include <platter/wren/detail/write_chain.h>

namespace platter::wren::detail {

void write_chain::begin(cell_number now, const media::track_address& address) {
    address_ = address;
    first_ = now;
    stream_.resize(0);
    stream_.resize(encoder_delay_);
}

void write_chain::take(cell_number now, bool bit) {
    // A write clock that is not the servo clock slips against the cells, and each slip is a splice.
    if (std::abs(now - next_cell()) > 1) {
        end(now);
        begin(now, address_);
    }
    stream_.append(bit ? 1 : 0, 1);
    // Bounds the memory of a write that never ends. Its first revolution has been written over.
    if (stream_.size() == 3 * track_cells) {
        cells rest;
        rest.append(stream_, track_cells, stream_.size());
        stream_ = std::move(rest);
        first_ += track_cells;
    }
}

void write_chain::take(cell_number first, const cells& bits) {
    stream_.append(bits, std::max<cell_number>(next_cell() - first, 0), bits.size());
}

void write_chain::end(cell_number now) {
    const cell_number first = std::exchange(first_, no_cell);
    if (now <= first) {
        return;
    }
    bit_track& track = disks_.alter(address_);
    track.record(first, stream_, now - first + splice_cells);
    if (now - first < track_cells) {
        track.add_splice(first);
    }
    track.add_splice(now);
}

}  // namespace platter::wren::detail
