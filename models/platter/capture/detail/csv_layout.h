#pragma once

#include <platter/capture/detail/capture_header.h>
#include <platter/capture/detail/csv_rows.h>
#include <platter/capture/detail/csv_value.h>

namespace platter::capture::detail {

/// What the rows above a CSV's values say.
struct csv_layout {
    static constexpr std::size_t most_columns = 4096;

    struct column {
        std::string title;
        radix form = radix::unstated;
    };

    char separator = ',';
    /// Through the last that has a title.
    std::vector<column> columns;
    /// The cells of the row of titles, with any empty ones at its end.
    std::size_t cells = 0;
    std::uint64_t title_line = 0;

    /// The column of times, or of the numbers of samples.
    std::size_t clock = 0;
    /// Times are in ten to this power of seconds. Without it, the clock counts samples.
    std::optional<int> power;
    /// In an ILA's file, the column that counts within a window.
    std::optional<std::size_t> window;

    /// The column of each variable.
    std::vector<std::size_t> column_of;
    /// Whether the rows were left on one that has values.
    bool has_values = false;
};

/// Reads up to the first row of values, and declares the columns in `header`.
csv_layout read_layout(csv_rows& rows, capture_header& header);

}  // namespace platter::capture::detail
