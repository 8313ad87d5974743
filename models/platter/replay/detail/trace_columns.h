#pragma once

#include <platter/base/detail/text.h>

#include <array>

namespace platter::detail {

/// Which cell of a trace's rows holds what.
struct trace_columns {
    enum meaning : std::uint8_t { kind, first_block, count, service, idle, meanings };

    static constexpr std::size_t usual_width = 6;

    /// DiskSim's order, unless a row of titles gives another.
    std::array<std::size_t, meanings> place{0, 2, 3, 4, 5};
    /// Of the two times.
    std::array<double, meanings> unit_ns{0, 0, 0, 1000, 1000};
    /// Every column was found by its title, so any others can be passed over.
    bool by_title = false;
    /// Both times were.
    bool names_times = false;
    /// The cells in the row of titles.
    std::size_t width = usual_width;
};

/// Throws input_error if the titles deny the usual order, and yet do not give a whole one.
trace_columns columns_titled(const names& titles);

/// Returns false unless the row has just units of time. `titles` is how many cells stood above it.
/// Throws input_error if they are not under the times.
bool take_units(trace_columns& columns, const names& cells, std::size_t titles);

}  // namespace platter::detail
