#pragma once

#include <platter/replay/detail/trace_cells.h>
#include <platter/replay/detail/trace_columns.h>

namespace platter::detail {

/// "R", "Read", "W" or "Write"; none for anything else.
std::optional<bool> is_write(std::string_view cell);

/// The rows of a trace that are no requests: text, titles and units above them, and totals below.
class trace_heading {
public:
    /// Takes each row from the first, until it returns false for a request. Throws input_error.
    bool take(std::string_view line);

    const trace_columns& columns() const { return columns_; }
    /// For a row after the first request. The titles may come again, as on each page.
    bool passes_over(std::string_view line) const;

private:
    void take_comment(std::string_view text);

    trace_columns columns_;
    names titles_;
    /// Titles that stand behind a '#'. They count if the requests have as many cells.
    std::optional<trace_columns> commented_;
};

}  // namespace platter::detail
