#include <platter/base/detail/files.h>
#include <platter/base/detail/time_units.h>
#include <platter/base/error.h>
#include <platter/replay/detail/block_trace.h>
#include <platter/replay/detail/trace_heading.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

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

    /// The first pass over the rows.
    void learn(std::string_view line, std::size_t number) {
        if (number < first_request_ && heading_.take(line)) {
            return;
        }
        first_request_ = std::min(first_request_, number);
        const names cells = row_of(line).cells;
        for (std::size_t what = trace_columns::first_block; what < trace_columns::meanings;
             ++what) {
            if (columns_.place[what] < cells.size()) {
                numbers_.learn(cells[columns_.place[what]], what < trace_columns::service);
            }
        }
    }

    void add(std::string_view line, std::size_t number) {
        if (number < first_request_ || heading_.passes_over(line)) {
            return;
        }
        if (lacks_idle_) {
            throw input_error(fmt::format("line {} has no idle time, and is not the last request",
                                          requests_.back().line));
        }
        requests_.push_back(read_request(row_of(line)));
        requests_.back().line = number;
        idle_ += requests_.back().idle;
        if (idle_ > longest_run / 2) {
            throw input_error("the idle times add up to more than 25 days");
        }
    }

    std::vector<traced_request> requests() { return std::move(requests_); }

private:
    trace_row row_of(std::string_view line) const {
        return columns_.by_title ? split_row(line) : usual_row(line);
    }

    /// The second field may be any word. A number there, in a row that makes no sense as it stands,
    /// is a first block with the word left out.
    void refuse_shifted(const trace_row& row, const traced_request& request) const {
        constexpr duration quickest_block = 500ns;
        if (!columns_.by_title && looks_numeric(row.cells[1]) &&
            (lacks_idle_ ||
             (request.service > 0ns && request.service < request.blocks * quickest_block))) {
            throw input_error(
                fmt::format("its columns seem shifted: {} stands where any word belongs, before "
                            "the first block",
                            in_quotes(row.cells[1])));
        }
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
        refuse_shifted(row, request);
        return request;
    }

    std::uint32_t capacity_;
    number_style numbers_;
    trace_heading heading_;
    const trace_columns& columns_ = heading_.columns();
    std::size_t first_request_ = std::numeric_limits<std::size_t>::max();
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
    read_lines([&](std::string_view line, std::size_t number) { reader.learn(line, number); });
    read_lines([&](std::string_view line, std::size_t number) { reader.add(line, number); });
    std::vector<traced_request> requests = reader.requests();
    if (requests.empty()) {
        fail_file(file, "it has no request");
    }
    return requests;
}

}  // namespace platter::detail
