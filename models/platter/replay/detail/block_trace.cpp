#include <platter/base/detail/files.h>
#include <platter/base/detail/time_units.h>
#include <platter/base/error.h>
#include <platter/replay/detail/block_trace.h>
#include <platter/replay/detail/trace_cells.h>
#include <platter/replay/detail/trace_columns.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

std::optional<bool> is_write(std::string_view cell) {
    const std::string kind = lower_case(cell);
    if (kind == "r" || kind == "read" || kind == "w" || kind == "write") {
        return kind[0] == 'w';
    }
    return std::nullopt;
}

bool looks_numeric(std::string_view cell) {
    return !cell.empty() && cell[0] >= '0' && cell[0] <= '9';
}

/// Without the empty cells before the first that is filled, and after the last of `width`.
names without_margins(names cells, std::size_t width) {
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    cells.erase(cells.begin(), std::find_if(cells.begin(), cells.end(), is_filled));
    while (cells.size() > width && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// A row in DiskSim's order. Spaces and tabs may only line the columns up, but a cell that commas
/// or semicolons leave empty is a column.
trace_row usual_row(std::string_view line) {
    constexpr std::size_t width = trace_columns::usual_width;
    trace_row row = split_row(line);
    row.cells = without_margins(std::move(row.cells), width);
    if (row.cells.size() == width) {
        return row;
    }
    const bool has_gap = std::count(row.cells.begin(), row.cells.end(), "") != 0;
    if (has_gap && row.separator != '\t') {
        return row;
    }
    // Unless one follows the first word, a comma is part of a number.
    const bool by_commas = row.separator == ',' && !row.cells.empty() &&
                           row.cells[0].find(' ') == std::string_view::npos;
    names words = split_words(line, by_commas ? " ,\"" : " \t;\"");
    const bool lined_up = words.size() == width && !(has_gap && looks_numeric(words[1]));
    return lined_up ? trace_row{std::move(words), ' '} : row;
}

class trace_reader {
public:
    explicit trace_reader(std::uint32_t capacity) : capacity_(capacity) {}

    void learn(std::string_view line) {
        for (const std::string_view cell : usual_row(line).cells) {
            numbers_.learn(cell);
        }
    }

    void add(std::string_view line, std::size_t number) {
        const trace_row whole = split_row(line);
        if (take_titles(line, whole)) {
            return;
        }
        if (lacks_idle_) {
            throw input_error(fmt::format("line {} has no idle time, and is not the last request",
                                          requests_.back().line));
        }
        requests_.push_back(read_request(columns_.by_title ? whole : usual_row(line)));
        requests_.back().line = number;
        idle_ += requests_.back().idle;
        if (idle_ > longest_run / 2) {
            throw input_error("the idle times add up to more than 25 days");
        }
    }

    std::vector<traced_request> requests() { return std::move(requests_); }

private:
    /// Rows of text come before the first request. After it the titles may come again, as on each
    /// page, and a spreadsheet may add up its columns.
    bool take_titles(std::string_view line, const trace_row& row) {
        const names words = split_words(line, " \t,;:\"");
        if (words.empty()) {
            return true;
        }
        if (!requests_.empty()) {
            const names footers{"total", "totals", "sum", "mean", "average", "```"};
            return row.cells == titles_ ||
                   std::count(footers.begin(), footers.end(), lower_case(words[0])) != 0;
        }
        // What may be a request, if a bad one, must not be passed over.
        const auto is_number = [](std::string_view word) {
            return word.find_first_not_of("0123456789.") == std::string_view::npos;
        };
        const names cells = split_words(line, " \t,;\"");
        const auto numbers = std::count_if(cells.begin(), cells.end(), is_number);
        const bool has_kind =
            std::any_of(row.cells.begin(), row.cells.end(),
                        [](std::string_view cell) { return is_write(cell).has_value(); });
        if (numbers >= 4 ||
            (has_kind && std::any_of(row.cells.begin(), row.cells.end(), looks_numeric))) {
            return false;
        }
        const names filled = without_margins(row.cells, 0);
        if (filled.size() >= trace_columns::meanings) {
            columns_ = columns_titled(row.cells);
            columns_ = columns_.by_title ? columns_ : columns_titled(filled);
            titles_ = row.cells;
        }
        return true;
    }

    double number_in(const trace_row& row, trace_columns::meaning what, std::string_view name,
                     double least, double most) const {
        const std::string_view cell = row.cells[columns_.place[what]];
        const std::optional<double> value = numbers_.read(cell, row.separator);
        const bool is_time = what >= trace_columns::service;
        if (!value || !(*value >= least && *value <= most) ||
            (!is_time && *value != std::floor(*value))) {
            throw input_error(fmt::format("{} must be a {}number from {} to {}, not {}", name,
                                          is_time ? "" : "whole ", least, most,
                                          cell.empty() ? "an empty cell" : in_quotes(cell)));
        }
        return *value;
    }

    duration time_in(const trace_row& row, trace_columns::meaning what,
                     std::string_view name) const {
        constexpr double hour_ns = 3.6e12;
        const double unit = columns_.unit_ns[what];
        return from_ns(unit * number_in(row, what, name, 0, hour_ns / unit));
    }

    void require_width(const trace_row& row) const {
        if (!columns_.by_title && row.cells.size() != trace_columns::usual_width) {
            throw input_error(fmt::format(
                "it has {}, not 6: R or W, any word, the first block, the count of blocks, and the "
                "service time and the idle time in microseconds",
                counted(row.cells.size(), "field")));
        }
        if (columns_.by_title && row.cells.size() != columns_.width) {
            throw input_error(fmt::format("it has {}, but there are {}",
                                          counted(row.cells.size(), "field"),
                                          counted(columns_.width, "title")));
        }
    }

    traced_request read_request(const trace_row& row) {
        require_width(row);
        const std::string_view kind = row.cells[columns_.place[trace_columns::kind]];
        const std::optional<bool> writes = is_write(kind);
        if (!writes) {
            throw input_error(
                fmt::format("a request is R or W, or Read or Write, not {}", in_quotes(kind)));
        }
        traced_request request;
        request.writes = *writes;
        request.lba = static_cast<std::uint32_t>(number_in(
            row, trace_columns::first_block, "on this drive, the first block", 0, capacity_ - 1));
        request.blocks = static_cast<std::uint32_t>(
            number_in(row, trace_columns::count, "from this block, the count", 1,
                      std::min(capacity_ - request.lba, 0xffffU)));
        request.service = time_in(row, trace_columns::service, "the service time");
        lacks_idle_ = row.cells[columns_.place[trace_columns::idle]].empty();
        request.idle = lacks_idle_ ? 0ns : time_in(row, trace_columns::idle, "the idle time");
        return request;
    }

    std::uint32_t capacity_;
    number_style numbers_;
    trace_columns columns_;
    names titles_;
    std::vector<traced_request> requests_;
    duration idle_{};
    bool lacks_idle_ = false;
};

template <class Visit>
void for_each_line(std::string_view rest, Visit visit) {
    for (std::size_t number = 1; !rest.empty(); ++number) {
        const std::string_view line = first_row_of(rest);
        rest.remove_prefix(line.size());
        rest.remove_prefix(rest.rfind("\r\n", 0) == 0 ? 2 : std::min<std::size_t>(rest.size(), 1));
        visit(line, number);
        number += std::count(line.begin(), line.end(), '\n');
    }
}

}  // namespace

std::vector<traced_request> read_block_trace(const path& file, std::uint32_t capacity) {
    constexpr std::size_t longest_file = 256 << 20;
    constexpr std::size_t longest_line = 1 << 16;
    const std::string text = read_text(file, longest_file);
    trace_reader reader(capacity);
    const auto read_lines = [&](auto action) {
        for_each_line(text, [&](std::string_view line, std::size_t number) {
            try {
                if (line.size() > longest_line) {
                    throw input_error("the line is longer than the limit of 64 KiB");
                }
                action(line, number);
            } catch (const input_error& error) {
                throw input_error(
                    fmt::format("{}:{}: {}", printable(file.string()), number, error.what()));
            }
        });
    };
    read_lines([&](std::string_view line, std::size_t /*number*/) { reader.learn(line); });
    read_lines([&](std::string_view line, std::size_t number) { reader.add(line, number); });
    std::vector<traced_request> requests = reader.requests();
    if (requests.empty()) {
        fail_file(file, "it has no request");
    }
    return requests;
}

}  // namespace platter::detail
