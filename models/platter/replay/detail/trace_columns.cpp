#include <platter/base/error.h>
#include <platter/replay/detail/trace_cells.h>
#include <platter/replay/detail/trace_columns.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

using meaning = trace_columns::meaning;

/// "ServiceTime_ms" gives service, time and ms.
std::vector<std::string> words_in_title(std::string_view title) {
    std::string spaced;
    for (std::size_t at = 0; at < title.size(); ++at) {
        const bool starts_word = at > 0 && title[at - 1] >= 'a' && title[at - 1] <= 'z' &&
                                 title[at] >= 'A' && title[at] <= 'Z';
        spaced.append(starts_word ? " " : "").push_back(title[at] == '#' ? ' ' : title[at]);
    }
    const std::string lower = lower_case(spaced);
    const names words = split_words(lower, " _-()[]/.,:\"");
    return {words.begin(), words.end()};
}

bool has_any(const std::vector<std::string>& words, const names& wanted) {
    return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
           words.end();
}

std::optional<meaning> meaning_of(const std::vector<std::string>& words) {
    // In this order, so that "block count" is a count.
    const std::initializer_list<std::pair<meaning, names>> vocabulary{
        {meaning::idle, {"idle", "gap", "think"}},
        {meaning::service, {"service", "response", "latency", "duration"}},
        {meaning::count, {"count", "blocks", "sectors", "length", "len", "size", "bytes"}},
        {meaning::first_block, {"lba", "lbn", "block", "sector", "address"}},
        {meaning::kind, {"op", "operation", "type", "kind", "direction", "rw", "w", "write"}}};
    for (const auto& [what, known] : vocabulary) {
        if (has_any(words, known)) {
            return what;
        }
    }
    return std::nullopt;
}

std::optional<double> unit_ns_of(const std::vector<std::string>& words) {
    const std::initializer_list<std::pair<double, names>> units{
        {1, {"ns", "nsec", "nanoseconds"}},
        {1e3, {"us", "\u00b5s", "\u03bcs", "usec", "microseconds"}},
        {1e6, {"ms", "msec", "milliseconds"}},
        {1e9, {"s", "sec", "seconds"}}};
    for (const auto& [size, known] : units) {
        if (has_any(words, known)) {
            return size;
        }
    }
    return std::nullopt;
}

}  // namespace

trace_columns columns_titled(const names& titles) {
    trace_columns columns;
    std::array<std::vector<std::size_t>, meaning::meanings> found;
    for (std::size_t place = 0; place < titles.size(); ++place) {
        if (const auto what = meaning_of(words_in_title(titles[place]))) {
            found[*what].push_back(place);
        }
    }
    const bool is_usual_width = titles.size() == trace_columns::usual_width;
    columns.by_title = std::all_of(found.begin(), found.end(),
                                   [](const auto& places) { return places.size() == 1; });
    if (!columns.by_title && !is_usual_width) {
        return columns;
    }
    columns.width = titles.size();
    for (std::size_t what = 0; what < found.size(); ++what) {
        std::size_t& place = columns.place[what];
        if (columns.by_title) {
            place = found[what].front();
        } else if (what != meaning::kind && found[what].size() == 1 && found[what][0] != place &&
                   found[what][0] >= columns.place[meaning::first_block]) {
            throw input_error(fmt::format(
                "{} is column {}, but belongs in column {}; to use another order, title the "
                "columns operation, block, count, service and idle",
                in_quotes(titles[found[what][0]]), found[what][0] + 1, place + 1));
        }
        const std::vector<std::string> words = words_in_title(titles[place]);
        columns.unit_ns[what] = unit_ns_of(words).value_or(columns.unit_ns[what]);
        if (has_any(words, {"byte", "bytes", "kb", "kib"}) && what != meaning::kind) {
            throw input_error(
                fmt::format("{} must be in blocks of 512 bytes", in_quotes(titles[place])));
        }
    }
    columns.names_times = found[meaning::service] == std::vector{columns.place[meaning::service]} &&
                          found[meaning::idle] == std::vector{columns.place[meaning::idle]};
    return columns;
}

bool take_units(trace_columns& columns, const names& cells, std::size_t titles) {
    const auto unit_in = [](std::string_view cell) {
        const std::vector<std::string> words = words_in_title(cell);
        return words.size() == 1 ? unit_ns_of(words) : std::nullopt;
    };
    if (titles == 0 || std::none_of(cells.begin(), cells.end(), unit_in)) {
        return false;
    }
    for (const meaning what : {meaning::service, meaning::idle}) {
        const auto unit =
            cells.size() == titles ? unit_in(cells[columns.place[what]]) : std::nullopt;
        if (!unit) {
            throw input_error("a row of units must have one under each of the two times");
        }
        columns.unit_ns[what] = *unit;
    }
    return true;
}

}  // namespace platter::detail
