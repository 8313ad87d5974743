#pragma once

#include <platter/base/detail/time_units.h>
#include <platter/codec/detail/mfm.h>
#include <platter/media/geometry.h>

#include <variant>
#include <vector>

namespace platter::detail {

/// An angle from index, as the nanoseconds that the spindle takes to turn it at nominal speed.
using arc = std::int64_t;

constexpr arc circumference_at(unsigned rpm) {
    return (60'000'000'000 + rpm - 1) / rpm;
}

/// Evenly spaced cells: the compact form of flux that came from a steady write clock.
struct cell_run {
    cells code;
    /// The angle of cell 0, and from one cell to the next.
    double origin = 0;
    double pitch = 100;
    arc precompensation = 0;

    double centre_of(std::size_t cell) const { return origin + static_cast<double>(cell) * pitch; }
    arc position_of(std::size_t cell) const {
        return nearest(centre_of(cell)) + mfm::precompensation_sign(code, cell) * precompensation;
    }
    /// The first cell whose centre is at or after `position`, or the count of cells.
    std::size_t cell_from(arc position) const;
};

/// The angles of transitions, rising.
using flux_run = std::vector<std::int32_t>;

/// What survives of one write: whatever its content holds in [begin, end).
struct span {
    arc begin = 0;
    arc end = 0;
    std::variant<cell_run, flux_run> content;

    /// The part in [from, to).
    span slice(arc from, arc to) const;
    /// Flux goes through the data separator.
    cell_run as_cells() const;
};

/// One track: spans in order of angle, with erased arcs between them. They meet at write splices.
class track {
public:
    const std::vector<span>& spans() const { return spans_; }
    /// The first span that ends after `position`.
    std::vector<span>::const_iterator span_after(arc position) const;

    void write(span written);

    /// Appends the transitions in [from, to) to `out`, each plus `offset`.
    void transitions(arc from, arc to, arc offset, std::vector<arc>& out) const;

    /// The cells of `length` from `from`, going round through index as needed.
    cells read_cells(arc from, arc length, arc circumference, double pitch) const;

private:
    std::vector<span> spans_;
};

}  // namespace platter::detail
