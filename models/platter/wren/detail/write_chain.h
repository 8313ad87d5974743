#pragma once

#include <platter/wren/detail/bit_surfaces.h>

namespace platter::wren::detail {

/// The encoder and the write driver (CDC 77711078 §14.3.2). Bits reach the medium some cells late,
/// so the last few of a write fall into the splice at its end.
class write_chain {
public:
    write_chain(bit_surfaces& disks, cell_number encoder_delay)
        : disks_(disks), encoder_delay_(encoder_delay) {}

    bool active() const { return first_ != no_cell; }
    const media::track_address& address() const { return address_; }
    /// The cell in which the next bit is due at the interface.
    cell_number next_cell() const {
        return first_ + static_cast<cell_number>(stream_.size()) - encoder_delay_;
    }

    void begin(cell_number now, const media::track_address& address);
    /// One bit, sampled in the cell `now`.
    void take(cell_number now, bool bit);
    /// The bits of a whole write, from the cell `first` on. Those already past are left out.
    void take(cell_number first, const cells& bits);
    void end(cell_number now);

private:
    bit_surfaces& disks_;
    cell_number encoder_delay_;
    media::track_address address_;
    cell_number first_ = no_cell;
    /// What goes to the medium, from first_ on.
    cells stream_;
};

}  // namespace platter::wren::detail
