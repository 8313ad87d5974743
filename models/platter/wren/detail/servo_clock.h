#pragma once

#include <platter/hda/detail/spindle.h>
#include <platter/wren/detail/bit_track.h>

namespace platter::wren::detail {

/// An edge of the servo clock. Edge 2n falls and begins cell n; edge 2n + 1 rises in its middle.
using edge_number = std::int64_t;
inline constexpr edge_number track_edges = 2 * track_cells;
inline constexpr edge_number byte_edges = 16;
inline constexpr edge_number no_edge = 2 * no_cell;

/// Divides each revolution evenly, so that it has exactly 10,080 byte clocks at any speed.
class servo_clock {
public:
    explicit servo_clock(const spindle& motor) : spindle_(motor) {}

    /// Call it when the spindle's speed has changed.
    void retime() { revolution_ = -1; }

    duration time_of(edge_number edge) const;
    /// The last edge at or before `time`.
    edge_number edge_at(duration time) const;
    /// The first cell whose middle comes after `time`.
    cell_number cell_after(duration time) const { return (edge_at(time) + 1) / 2; }

    /// Gives the nanoseconds from each edge to the next without a division, up to an index.
    struct stepper {
        std::int64_t whole_ns = 0;
        std::int64_t fraction = 0;
        std::int64_t carried = 0;

        /// Whether this step is a nanosecond longer than whole_ns.
        bool step() {
            carried += fraction;
            const bool longer = carried >= track_edges;
            // The carries have no short pattern, so a branch would often be mispredicted.
            carried -= track_edges & -static_cast<std::int64_t>(longer);
            return longer;
        }
    };
    stepper stepper_from(edge_number edge) const;

private:
    void load(std::int64_t revolution) const;

    const spindle& spindle_;
    mutable std::int64_t revolution_ = -1;
    mutable duration index_{};
    mutable std::int64_t length_ns_ = 0;
};

/// The servo/read clock line as a function of the edge: servo clocks, or read clocks while the PLO
/// is locked, with a gap at each switch and never a short pulse (CDC 77711078 Figure 26).
class clock_switch {
public:
    /// The line stays low for `gap` half periods, from 1 to 4. An even gap needs read clocks in
    /// the opposite phase, which then lead by half a period.
    explicit clock_switch(edge_number gap) : gap_(gap), lead_(1 - gap % 2) {}

    bool level(edge_number edge) const {
        if (edge >= read_from_ && edge < read_until_) {
            return edge >= read_from_ + gap_ && ((edge + lead_) & 1) != 0;
        }
        return edge >= servo_from_ && (edge & 1) != 0;
    }
    edge_number lead() const { return lead_; }

    /// The falling edge after the next `count` rising ones.
    edge_number after_clocks(edge_number now, unsigned count) const;

    /// no_cell withdraws a lock that has not come yet.
    void lock_at(cell_number cell) {
        read_from_ = 2 * cell;
        read_until_ = no_edge;
    }
    void release(edge_number now);

private:
    edge_number gap_;
    edge_number lead_;
    edge_number read_from_ = no_edge;
    edge_number read_until_ = no_edge;
    edge_number servo_from_ = 0;
};

}  // namespace platter::wren::detail
