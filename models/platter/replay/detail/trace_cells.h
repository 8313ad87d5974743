#pragma once

#include <platter/base/detail/text.h>

#include <optional>

/// The cells of a trace, as a program writes them or as a spreadsheet saves them.
namespace platter::detail {

struct trace_row {
    /// Without their quotes and the spaces around them. Empty ones keep their places.
    names cells;
    /// ';', '\t', ',', or ' ' for any run of spaces.
    char separator = ' ';
};

/// Up to the first line break that is not in a quoted cell.
std::string_view first_row_of(std::string_view text);

/// Parts a line, up to any '#', at the first of those separators that gives a request's worth of
/// cells, or else at the first that it has. None counts inside quotes.
trace_row split_row(std::string_view line);

/// Parts a line at every run of any of `separators`, and so keeps no empty cell.
names split_words(std::string_view line, std::string_view separators);

bool looks_numeric(std::string_view cell);

/// Without the empty cells before the first that is filled, and after the last of `width`.
names without_margins(names cells, std::size_t width);

/// Reads numbers in the style of one file, which may have decimal commas, and marks of thousands.
class number_style {
public:
    /// Show it every cell first: "4,095" means what the file's other numbers say that it does.
    void learn(std::string_view cell, bool must_be_whole);

    /// None if the cell is no number. Throws input_error if it could be either of two.
    std::optional<double> read(std::string_view cell, char separator) const;

private:
    bool has_points_ = false;
    bool has_commas_ = false;
};

}  // namespace platter::detail
