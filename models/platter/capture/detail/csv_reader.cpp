#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/csv_layout.h>
#include <platter/capture/detail/csv_reader.h>
#include <platter/capture/detail/numbers.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace platter::capture::detail {
namespace {

/// A spreadsheet saves small numbers as it shows them, with three digits: "1.65E-05".
class rounding_watch {
public:
    void see(std::string_view time, std::uint64_t line) {
        time.remove_prefix(time[0] == '-' ? 1 : 0);
        if (time.size() < 8 || time.substr(time.size() - 4, 3) != "E-0") {
            return;
        }
        finer_ = finer_ || time.size() > 8;
        if (note_.empty() && time.back() < '7') {
            note_ = fmt::format(
                "a spreadsheet may have rounded the times, such as {} in line {}; the analyser's "
                "own export is exact",
                printable(time), line);
        }
    }

    std::string note() const { return finer_ ? "" : note_; }

private:
    std::string note_;
    bool finer_ = false;
};

class csv_reader : public capture_reader {
public:
    csv_reader(std::unique_ptr<byte_source> source, std::string name)
        : rows_(std::move(source), std::move(name)), layout_(read_layout(rows_, header_)) {}

    duration play(const std::vector<line_source>& sources, std::size_t cables,
                  level_sink& sink) override {
        for (const line_source& source : sources) {
            wired_to(*source.signal).sources.push_back(source);
        }
        levels_.assign(cables, {});
        first_cells_ = rows_.cells().size();
        bool cut = false;
        for (bool more = layout_.has_values; more; more = rows_.next_row(layout_.separator)) {
            cut = !rows_.is_closed() && may_be_cut();
            if (!cut) {
                on_row(sink);
            }
        }
        if (rows_taken_ == 0) {
            rows_.fail("the file ends before its first row of values");
        }
        end_stretch(now_, sink);
        if (stretches_ > 1) {
            notes_.push_back(fmt::format(
                "the capture has {} parts with gaps between them, and each is judged by itself",
                stretches_));
        }
        if (const std::string note = rounding_.note(); !note.empty()) {
            notes_.push_back(note);
        }
        if (cut || rows_.source_was_cut()) {
            note_cut(fmt::format("in line {}", rows_.number()), now_);
        }
        return now_;
    }

private:
    struct wired_column {
        const variable* signal;
        std::size_t place;
        std::vector<line_source> sources;
    };

    std::string title_of(std::size_t place) const {
        return in_quotes(layout_.columns[place].title);
    }

    wired_column& wired_to(const variable& signal) {
        for (wired_column& column : wired_) {
            if (column.signal == &signal) {
                return column;
            }
        }
        const std::size_t place = layout_.column_of[&signal - header_.variables.data()];
        const csv_layout::column& column = layout_.columns[place];
        const auto refuse = [&](const std::string& cause) {
            rows_.fail_at(layout_.title_line, title_of(place) + cause);
        };
        if (column.form == radix::text || (signal.width > 1 && column.form == radix::unstated)) {
            refuse(
                fmt::format(" is in {}, which does not show its bits; export it in hex, with "
                            "its radix",
                            name_of(column.form)));
        }
        if (signal.width > 64 && column.form > radix::hex) {
            refuse(" is in decimal and wider than 64 bits; export it in hex");
        }
        if (std::count_if(layout_.columns.begin(), layout_.columns.end(),
                          [&](const auto& other) { return other.title == column.title; }) > 1) {
            refuse(" is the title of more than one column; rename the others");
        }
        return wired_.emplace_back(wired_column{&signal, place, {}});
    }

    csv_value value_of(const wired_column& column) const {
        return {rows_.cells()[column.place], layout_.columns[column.place].form,
                column.signal->width};
    }

    /// Of a last row that has no line end: whether something that we need may be missing.
    bool may_be_cut() const {
        const auto& cells = rows_.cells();
        const std::size_t last = cells.size() - 1;
        if (rows_.ends_in_quotes() || cells.size() < layout_.columns.size()) {
            return true;
        }
        if (last == layout_.clock || last == layout_.window) {
            return cells[last].empty() || cells[last].size() < longest_last_cell_ ||
                   (last == layout_.clock && !layout_.power &&
                    whole_number<std::uint64_t>(cells[last]) <= sample_);
        }
        return std::any_of(wired_.begin(), wired_.end(), [&](const wired_column& column) {
            return column.place == last && !value_of(column).is_full();
        });
    }

    void require_shape() {
        const auto& cells = rows_.cells();
        const std::size_t named = layout_.columns.size();
        if (cells.size() < named ||
            (cells.size() != named && cells.size() != layout_.cells &&
             cells.size() != first_cells_) ||
            std::any_of(cells.begin() + static_cast<std::ptrdiff_t>(named), cells.end(),
                        [](std::string_view cell) { return !cell.empty(); })) {
            rows_.fail(fmt::format("this row has {}, but line {} names {}{}",
                                   counted(cells.size(), "cell"), layout_.title_line,
                                   counted(named, "column"),
                                   layout_.separator == ',' && cells.size() > named
                                       ? "; a decimal comma needs semicolons between the cells"
                                       : ""));
        }
        longest_last_cell_ = std::max(longest_last_cell_, cells.back().size());
    }

    std::uint64_t count_in(std::size_t place) const {
        const auto count = whole_number<std::uint64_t>(rows_.cells()[place]);
        if (!count) {
            rows_.fail(fmt::format("{} under {} is no whole number",
                                   in_quotes(rows_.cells()[place]), title_of(place)));
        }
        return *count;
    }

    /// Nothing if it is too late.
    std::optional<duration> time_by_count(level_sink& sink) {
        const std::uint64_t sample = count_in(layout_.clock);
        if (layout_.window) {
            const std::uint64_t place = count_in(*layout_.window);
            if (place <= std::exchange(place_in_window_, place)) {
                end_stretch(now_, sink);
            } else if (rows_taken_ > 0 && sample != sample_ + 1) {
                rows_.fail(
                    fmt::format("sample {} follows sample {} in one window; rows are "
                                "missing or out of order",
                                sample, sample_));
            }
        }
        sample_ = sample;
        return sample <= static_cast<std::uint64_t>(longest_run / period_)
                   ? std::optional(static_cast<std::int64_t>(sample) * period_)
                   : std::nullopt;
    }

    std::optional<duration> time_by_clock() {
        const std::string_view text = rows_.cells()[layout_.clock];
        std::optional<long_time> time = decimal_time(text, layout_.power.value_or(0));
        time = time ? time : iso_time(text);
        if (!time) {
            rows_.fail(
                fmt::format("{} under {} is no time like 0.000016460 or "
                            "2022-06-24T18:51:08.852112100Z",
                            in_quotes(text), title_of(layout_.clock)));
        }
        if (rows_taken_ == 0 && (time->is_negative() || !time->since({}))) {
            origin_ = *time;
            notes_.push_back(fmt::format(
                "times count from the first row, which the file puts at {}", printable(text)));
        }
        rounding_.see(text, rows_.number());
        return time->since(origin_);
    }

    /// Returns whether every line has data.
    bool take_values() {
        const wired_column* lacking = nullptr;
        bool any_known = false;
        for (const wired_column& column : wired_) {
            const csv_value value = value_of(column);
            if (value.status() == csv_value::state::invalid) {
                rows_.fail(fmt::format(
                    "{} under {} is {}", in_quotes(rows_.cells()[column.place]),
                    title_of(column.place),
                    column.signal->width == 1
                        ? "not 0, 1 or X"
                        : fmt::format("no value of {} in {}", counted(column.signal->width, "bit"),
                                      name_of(layout_.columns[column.place].form))));
            }
            if (value.status() == csv_value::state::no_data) {
                lacking = &column;
                continue;
            }
            any_known = true;
            for (const line_source& source : column.sources) {
                levels_[source.cable].put(source, value.bit(source.place));
            }
        }
        if (lacking != nullptr && any_known && !std::exchange(lack_noted_, true)) {
            notes_.push_back(
                fmt::format("{} has no data in line {}, and such rows are not judged; "
                            "to do without a line, map it to null",
                            title_of(lacking->place), rows_.number()));
        }
        return lacking == nullptr;
    }

    void on_row(level_sink& sink) {
        require_shape();
        const std::optional<duration> time = layout_.power ? time_by_clock() : time_by_count(sink);
        const std::string_view text = rows_.cells()[layout_.clock];
        if (!time) {
            rows_.fail(fmt::format("the time {} is past the limit of 50 days", in_quotes(text)));
        }
        if (*time < now_) {
            rows_.fail(fmt::format("the time goes back to {}", in_quotes(text)));
        }
        const bool known = take_values();
        const bool changed = known && (!in_stretch_ || levels_ != told_);
        if (changed && *time == now_ && rows_taken_ > 0) {
            rows_.fail(
                fmt::format("the row before has the same time, {}, and other values; if a "
                            "spreadsheet rounded the times, use the analyser's own export",
                            in_quotes(text)));
        }
        ++rows_taken_;
        now_ = *time;
        if (!known) {
            end_stretch(now_, sink);
        } else if (changed) {
            stretches_ += std::exchange(in_stretch_, true) ? 0 : 1;
            told_ = levels_;
            sink.on_instant(now_, levels_);
        }
    }

    void end_stretch(duration end, level_sink& sink) {
        if (std::exchange(in_stretch_, false)) {
            sink.on_end(end);
        }
    }

    csv_rows rows_;
    csv_layout layout_;
    std::vector<wired_column> wired_;
    std::size_t first_cells_ = 0;
    std::size_t longest_last_cell_ = 0;
    std::uint64_t rows_taken_ = 0;
    std::uint64_t stretches_ = 0;

    long_time origin_;
    rounding_watch rounding_;
    std::uint64_t sample_ = 0;
    std::uint64_t place_in_window_ = 0;
    duration now_{};
    levels levels_;
    levels told_;
    bool in_stretch_ = false;
    bool lack_noted_ = false;
};

}  // namespace

std::unique_ptr<capture_reader> read_csv(std::unique_ptr<byte_source> source, std::string name) {
    return std::make_unique<csv_reader>(std::move(source), std::move(name));
}

}  // namespace platter::capture::detail
