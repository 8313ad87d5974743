#include <platter/base/detail/whole_number.h>
#include <platter/base/error.h>
#include <platter/replay/detail/trace_cells.h>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace platter::detail {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

std::size_t find_unquoted(std::string_view line, char wanted) {
    bool quoted = false;
    for (std::size_t at = 0; at < line.size(); ++at) {
        quoted = quoted != (line[at] == '"');
        if (line[at] == wanted && !quoted) {
            return at;
        }
    }
    return nowhere;
}

std::string_view trimmed(std::string_view cell) {
    constexpr std::string_view padding = " \t\"";
    cell.remove_prefix(std::min(cell.find_first_not_of(padding), cell.size()));
    return cell.substr(0, cell.find_last_not_of(padding) + 1);
}

/// Without the spaces and apostrophes that only ever mark thousands.
std::string compacted(std::string_view cell) {
    std::string text(cell);
    for (const std::string_view mark : {" ", "'", "\u00a0", "\u202f", "\u2019", "\xa0"}) {
        for (std::size_t at = 0; (at = text.find(mark, at)) != nowhere; ++at) {
            const std::size_t next = at + mark.size();
            if (std::min(text.find_first_not_of("0123456789", next), text.size()) == next + 3) {
                text.erase(at, mark.size());
            }
        }
    }
    return text;
}

/// Whether each `mark` in a whole number has three digits after it, and the first has few before.
bool marks_thousands(std::string_view whole, char mark) {
    for (std::size_t at = 0; at < whole.size(); ++at) {
        const bool is_mark_place = (whole.size() - at) % 4 == 0;
        if (is_mark_place ? whole[at] != mark || at == 0 : whole[at] < '0' || whole[at] > '9') {
            return false;
        }
    }
    return !whole.empty() && whole[0] != '0';
}

std::optional<double> read_with(std::string text, char decimal_mark) {
    const char other = decimal_mark == '.' ? ',' : '.';
    const std::size_t point = std::min(text.find(decimal_mark), text.size());
    if (const std::size_t last = text.rfind(other); last != nowhere) {
        if (last > point || !marks_thousands(std::string_view(text).substr(0, point), other)) {
            return std::nullopt;
        }
        text.erase(std::remove(text.begin(), text.end(), other), text.end());
    }
    std::replace(text.begin(), text.end(), decimal_mark, '.');
    double value = 0;
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    return parsed.ec == std::errc{} && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

}  // namespace

names split_words(std::string_view line, std::string_view separators) {
    line = line.substr(0, find_unquoted(line, '#'));
    names words;
    for (std::size_t at = line.find_first_not_of(separators); at != nowhere;) {
        const std::size_t end = line.find_first_of(separators, at);
        words.push_back(line.substr(at, end - at));
        at = line.find_first_not_of(separators, end);
    }
    return words;
}

bool looks_numeric(std::string_view cell) {
    return !cell.empty() && cell[0] >= '0' && cell[0] <= '9';
}

names without_margins(names cells, std::size_t width) {
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    cells.erase(cells.begin(), std::find_if(cells.begin(), cells.end(), is_filled));
    while (cells.size() > width && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

std::string_view first_row_of(std::string_view text) {
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char before = at == 0 ? ',' : text[at - 1];
        if (text[at] == '"') {
            quoted = !quoted && std::string_view(",;\t\"").find(before) != nowhere;
        } else if (!quoted && (text[at] == '#' || text[at] == '\r' || text[at] == '\n')) {
            return text.substr(0, text.find_first_of("\r\n", at));
        }
    }
    return text;
}

trace_row split_row(std::string_view line) {
    constexpr std::size_t fewest_in_request = 5;
    line = line.substr(0, find_unquoted(line, '#'));
    std::optional<trace_row> first;
    for (const char separator : {';', '\t', ','}) {
        trace_row row{{}, separator};
        std::string_view rest = line;
        for (std::size_t end = 0; end != nowhere; rest.remove_prefix(end + 1)) {
            end = find_unquoted(rest, separator);
            row.cells.push_back(trimmed(rest.substr(0, end)));
        }
        if (row.cells.size() >= fewest_in_request) {
            return row;
        }
        if (row.cells.size() > 1 && !first) {
            first = std::move(row);
        }
    }
    return first.value_or(trace_row{split_words(line, " \""), ' '});
}

void number_style::learn(std::string_view cell, bool must_be_whole) {
    if (cell.find_first_of(".,") != nowhere) {
        const std::string text = compacted(cell);
        const auto fits = [&](char mark) {
            const std::optional<double> value = read_with(text, mark);
            return value && (!must_be_whole || *value == std::floor(*value));
        };
        const bool with_point = fits('.');
        const bool with_comma = fits(',');
        has_points_ = has_points_ || (with_point && !with_comma);
        has_commas_ = has_commas_ || (with_comma && !with_point);
    }
}

std::optional<double> number_style::read(std::string_view cell, char separator) const {
    if (const auto whole = parse_whole_number(cell)) {
        return static_cast<double>(*whole);
    }
    const std::string text = compacted(cell);
    const std::optional<double> with_point = read_with(text, '.');
    const std::optional<double> with_comma = read_with(text, ',');
    if (!with_point || !with_comma || with_point == with_comma) {
        return with_point ? with_point : with_comma;
    }
    if (has_points_ != has_commas_) {
        return has_points_ ? with_point : with_comma;
    }
    // A point is decimal in DiskSim's files, and a comma is where semicolons part the cells.
    if (const bool has_comma = text.find(',') != nowhere;
        !has_points_ && has_comma == (separator == ';')) {
        return has_comma ? with_comma : with_point;
    }
    throw input_error(
        fmt::format("{} could be {} or {}; write it with no mark of thousands, and "
                    "with two or four decimals",
                    in_quotes(cell), *with_point, *with_comma));
}

}  // namespace platter::detail
