#include <platter/capture/detail/csv_layout.h>
#include <platter/capture/detail/numbers.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace platter::capture::detail {
namespace {

/// In lower case, and without spaces or brackets: "Time [s]" gives "times".
std::string key_of(std::string_view title) {
    std::string key = lower_case(title.substr(0, 40));
    key.erase(std::remove_if(key.begin(), key.end(),
                             [](char letter) {
                                 return std::string_view(" _[]()").find(letter) !=
                                        std::string_view::npos;
                             }),
              key.end());
    return key;
}

std::optional<int> power_of_unit(std::string_view unit) {
    constexpr std::array<std::pair<std::string_view, int>, 7> units{{{"s", 0},
                                                                     {"ms", -3},
                                                                     {"us", -6},
                                                                     {"\u00b5s", -6},
                                                                     {"\u03bcs", -6},
                                                                     {"ns", -9},
                                                                     {"ps", -12}}};
    for (const auto& [name, power] : units) {
        if (name == unit) {
            return power;
        }
    }
    return std::nullopt;
}

std::optional<int> power_of_title(const std::string& key) {
    return key.rfind("time", 0) == 0 ? power_of_unit(key.substr(4)) : std::nullopt;
}

/// The higher, the surer that a column of this title is the clock. A probe may be called "sample".
int rank_as_clock(const std::string& key) {
    if (key == "sampleinbuffer") {
        return 3;
    }
    if (power_of_title(key)) {
        return 2;
    }
    return key == "sample" || key == "samplenumber" ? 1 : 0;
}

class layout_reader {
public:
    layout_reader(csv_rows& rows, capture_header& header) : rows_(rows), header_(header) {}

    csv_layout read() {
        find_titles();
        take_titles();
        layout_.has_values = rows_.next_row(layout_.separator);
        if (layout_.has_values && (take_radixes() || is_row_of_units())) {
            layout_.has_values = rows_.next_row(layout_.separator);
        }
        header_.sampled = true;
        header_.needs_period = !layout_.power;
        return std::move(layout_);
    }

private:
    bool is_row_of_titles(char separator) {
        const auto& cells = rows_.cells();
        rows_.split(separator);
        int best = 0;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (const int rank = rank_as_clock(key_of(cells[i])); rank > best) {
                best = rank;
                layout_.clock = i;
            }
        }
        layout_.separator = separator;
        return best > 0 && cells.size() > 1;
    }

    void find_titles() {
        constexpr std::uint64_t most_lines = 100;
        std::string first;
        while (rows_.number() < most_lines && rows_.next_line()) {
            for (const char separator : {',', ';', '\t', '|'}) {
                if (is_row_of_titles(separator)) {
                    return;
                }
            }
            first = first.empty() ? rows_.line().substr(0, 100) : first;
            // DSView states its rate above the titles.
            constexpr std::string_view rate = "; Sample rate: ";
            if (rows_.line().rfind(rate, 0) == 0) {
                const auto hertz = rate_in(rows_.line().substr(rate.size()));
                header_.sample_period = hertz ? std::optional(period_of(*hertz)) : std::nullopt;
            }
        }
        if (rows_.source_was_cut()) {
            rows_.fail("the file is cut short before the first value");
        }
        rows_.fail_at(
            1,
            first.empty()
                ? "the file is empty"
                : fmt::format("this is no VCD, FST, session or analyser's CSV: it starts with "
                              "{}. A CSV needs a row of titles, with \"Time [s]\", \"Sample\" or "
                              "\"Sample in Buffer\" among them",
                              in_quotes(first)));
    }

    void take_titles() {
        const auto& cells = rows_.cells();
        if (cells.size() > csv_layout::most_columns) {
            rows_.fail("it has more columns than the limit of 4,096; export fewer");
        }
        layout_.cells = cells.size();
        layout_.title_line = rows_.number();
        const std::string clock = key_of(cells[layout_.clock]);
        layout_.power = power_of_title(clock);
        is_ila_ = clock == "sampleinbuffer";
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (cells[i].empty()) {
                continue;
            }
            layout_.columns.resize(i + 1);
            layout_.columns[i].title = cells[i];
            const std::string key = key_of(cells[i]);
            if (i == layout_.clock) {
                continue;
            }
            if (key == clock) {
                rows_.fail(fmt::format("it has two columns {}; export only digital channels",
                                       in_quotes(cells[i])));
            }
            if (is_ila_ && key == "sampleinwindow") {
                layout_.window = i;
            } else if (is_ila_ && cells[i] == "GAP" && !gap_) {
                gap_ = i;
            } else {
                declare(i);
            }
        }
    }

    void declare(std::size_t place) {
        constexpr std::int64_t widest = 1 << 16;
        csv_layout::column& column = layout_.columns[place];
        variable signal{0, column.title, std::to_string(place), 1, std::nullopt};
        const std::string key = key_of(column.title);
        if (const auto range = range_in(column.title)) {
            signal.width = static_cast<std::uint32_t>(
                std::min(std::abs(range->first - range->second) + 1, widest));
            signal.split_off_range();
        } else if (!is_ila_ && key.rfind("data", 0) == 0 && column.title.back() == ']') {
            // Logic 1 can put all its channels into one number, under "Data[Hex]".
            column.form = radix_named(key.substr(4));
            signal.name.resize(4);
            signal.width = 16;
        }
        // Vivado names a probe by its path.
        if (const std::size_t slash = signal.name.rfind('/');
            is_ila_ && slash != std::string::npos && slash > 0 && slash + 1 < signal.name.size()) {
            std::string scope = signal.name.substr(0, slash);
            std::replace(scope.begin(), scope.end(), '/', '.');
            const auto [found, added] = scopes_.try_emplace(scope, header_.scopes.size());
            if (added) {
                header_.scopes.push_back(scope);
            }
            signal.scope = found->second;
            signal.name.erase(0, slash + 1);
        }
        header_.variables.push_back(std::move(signal));
        layout_.column_of.push_back(place);
    }

    /// "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX"
    bool take_radixes() {
        std::vector<std::string_view> cells = rows_.cells();
        if (layout_.clock >= cells.size() || key_of(cells[layout_.clock]).rfind("radix", 0) != 0) {
            return false;
        }
        while (cells.back().empty()) {
            cells.pop_back();
        }
        // ChipScoPy gives its GAP column no radix.
        if (gap_ && cells.size() + 1 == layout_.columns.size()) {
            cells.emplace(cells.begin() + static_cast<std::ptrdiff_t>(*gap_));
        }
        if (cells.size() != layout_.columns.size()) {
            rows_.fail(fmt::format("this row gives a radix to {}, but line {} names {}",
                                   counted(cells.size(), "column"), layout_.title_line,
                                   layout_.columns.size()));
        }
        for (std::size_t i = 0; i < cells.size(); ++i) {
            layout_.columns[i].form = radix_named(cells[i]);
        }
        return true;
    }

    bool is_row_of_units() const {
        const auto& cells = rows_.cells();
        return layout_.power && layout_.clock < cells.size() &&
               power_of_unit(key_of(cells[layout_.clock])) == layout_.power;
    }

    csv_rows& rows_;
    capture_header& header_;
    csv_layout layout_;
    std::map<std::string, std::size_t> scopes_;
    std::optional<std::size_t> gap_;
    bool is_ila_ = false;
};

}  // namespace

csv_layout read_layout(csv_rows& rows, capture_header& header) {
    return layout_reader(rows, header).read();
}

}  // namespace platter::capture::detail
