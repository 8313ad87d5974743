#include <platter/base/error.h>
#include <platter/replay/detail/trace_heading.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// A bad request must be refused, and not passed over as text.
bool may_be_request(std::string_view line, const names& cells) {
    const names words = split_words(line, " \t,;\"");
    const auto numbers = std::count_if(words.begin(), words.end(), [](std::string_view word) {
        return word.find_first_not_of("0123456789.") == std::string_view::npos;
    });
    const bool has_kind = std::any_of(cells.begin(), cells.end(), [](std::string_view cell) {
        return is_write(cell).has_value();
    });
    return numbers >= 4 || (has_kind && std::any_of(cells.begin(), cells.end(), looks_numeric));
}

}  // namespace

std::optional<bool> is_write(std::string_view cell) {
    const std::string kind = lower_case(cell);
    if (kind == "r" || kind == "read" || kind == "w" || kind == "write") {
        return kind[0] == 'w';
    }
    return std::nullopt;
}

bool trace_heading::take(std::string_view line) {
    const names cells = split_row(line).cells;
    if (may_be_request(line, cells)) {
        if (titles_.empty() && commented_ && commented_->width == cells.size()) {
            columns_ = *commented_;
        }
        return false;
    }
    const names filled = without_margins(cells, 0);
    if (const std::size_t mark = line.find('#'); filled.empty() && mark != std::string_view::npos) {
        take_comment(line.substr(mark + 1));
    } else if (!take_units(columns_, cells, titles_.size()) &&
               filled.size() >= trace_columns::meanings) {
        columns_ = columns_titled(cells);
        columns_ = columns_.by_title ? columns_ : columns_titled(filled);
        titles_ = cells;
    }
    return true;
}

void trace_heading::take_comment(std::string_view text) {
    try {
        if (const trace_columns found = columns_titled(split_row(text).cells); found.names_times) {
            commented_ = found;
        }
    } catch (const input_error&) {
        // A comment may say anything.
    }
}

bool trace_heading::passes_over(std::string_view line) const {
    const names footers{"total", "totals", "sum", "mean", "average", "```"};
    const names words = split_words(line, " \t,;:\"");
    return words.empty() || std::count(footers.begin(), footers.end(), lower_case(words[0])) != 0 ||
           (!titles_.empty() && split_row(line).cells == titles_);
}

}  // namespace platter::detail
