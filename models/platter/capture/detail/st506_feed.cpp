#include <platter/base/detail/configs.h>
#include <platter/capture/detail/mfm_sectors.h>
#include <platter/capture/detail/seek_log.h>
#include <platter/st506/detail/cable_checker.h>

#include <algorithm>
#include <utility>

namespace platter::capture::detail {
namespace st506_side {

namespace line = st506::detail::line;
namespace data_line = st506::detail::data_line;

constexpr unsigned units = 2;

std::vector<track_format> formats_to_try(const profile& declared) {
    if (!declared.format.empty()) {
        return declared.sector_bytes
                   ? std::vector{load_track_format(declared.format, *declared.sector_bytes)}
                   : load_track_formats(declared.format);
    }
    std::vector<track_format> formats;
    for (const std::string_view name : shipped_configs("formats")) {
        for (track_format& format : load_track_formats(std::string(name))) {
            if (format.sector_bytes == declared.sector_bytes.value_or(format.sector_bytes)) {
                formats.push_back(std::move(format));
            }
        }
    }
    if (formats.empty()) {
        throw input_error("no shipped track format has sectors of that size; give one in --format");
    }
    return formats;
}

class feed : public level_sink {
public:
    explicit feed(const feed_context& context)
        : context_(context),
          formats_(formats_to_try(context.declared)),
          unknowns_(context),
          seeks_(context.listener),
          sectors_{{{context, formats_, 0}, {context, formats_, 1}}},
          assumed_status_(~context.lines.captured[0] & (line::ready | line::seek_complete)) {
        if ((context.lines.captured[0] & line::select) == 0) {
            assumed_select_ = !context.lines.has_unit(0) && context.lines.has_unit(1) ? 2 : 1;
        }
        checker_.emplace(context.book(), context.declared.st506_cables);
    }

    void on_instant(duration now, const levels& cables) override {
        line_set command = cables[0].asserted | assumed_select_;
        const bool selected = (command & line::select) != 0;
        command |= selected ? assumed_status_ : 0;
        if (!begun_) {
            begin(now, command, cables);
        }
        const unsigned unit = st506::detail::cable_view::unit_in(command);
        unknowns_.judge(now, 0, cables[0].unknown,
                        (cables[0].asserted & line::select) != 0 ? ~line_set{0} : 0,
                        selected ? ~line_set{0} : line::select);
        if (command != command_) {
            on_command(now, command);
        }
        std::array<line_set, units> data{};
        for (unsigned each = 0; each < units; ++each) {
            const bool own = selected && each == unit;
            data[each] = on_data(now, each, cables[each + 1], own);
            if (!context_.lines.has_unit(each) && own) {
                data[each] |= data_line::selected;
            }
        }
        // A write cannot be judged without its own data cable.
        const bool blind =
            !context_.lines.has_unit(unit) && unit < units && context_.lines.has_unit(1 - unit);
        if (checker_) {
            checker_->sample(now, stale_.filter(command) & ~(blind ? line::write_gate : 0), data[0],
                             data[1]);
        }
    }

    void on_end(duration now) override {
        if (checker_) {
            checker_->finish(now);
        }
        seeks_.finish();
        for (mfm_sectors& decoder : sectors_) {
            decoder.finish();
        }
        note_misfits();
        begun_ = false;
    }

private:
    /// A later stretch of the capture may outdate them.
    void note_misfits() {
        std::vector<std::string>& notes = context_.results.notes;
        for (unsigned unit = 0; unit < units; ++unit) {
            std::string& note = misfit_notes_[unit];
            notes.erase(std::remove(notes.begin(), notes.end(), note), notes.end());
            if (const std::string misfit = sectors_[unit].misfit(); !misfit.empty()) {
                note = "drive " + std::to_string(unit) + ": " + misfit;
                notes.push_back(note);
            }
        }
    }

    void begin(duration now, line_set command, const levels& cables) {
        begun_ = true;
        checker_.emplace(context_.book(), context_.declared.st506_cables);
        // Levels that are there from the start may have been there for long.
        checker_->sample(now - 1ms, command & (line::head | line::direction_in), 0, 0);
        stale_.begin(command & (line::step | line::write_gate));
        command_ = command & line::step;
        for (unsigned unit = 0; unit < units; ++unit) {
            stale_data_[unit].begin(cables[unit + 1].asserted & ~data_line::selected);
        }
    }

    void on_command(duration now, line_set command) {
        const line_set changed = std::exchange(command_, command) ^ command;
        const auto unit = (command & line::select) != 0
                              ? std::optional(st506::detail::cable_view::unit_in(command))
                              : std::nullopt;
        seeks_.sample({now, unit, (changed & command & line::step) != 0,
                       (command & line::direction_in) != 0, false,
                       (command & line::seek_complete) != 0});
        if ((changed & (line::select | line::head | line::step)) != 0) {
            for (mfm_sectors& decoder : sectors_) {
                decoder.interrupt();
            }
        }
    }

    /// Sectors are taken from what is written while WRITE GATE is open, and else from what is read.
    line_set on_data(duration now, unsigned unit, const cable_levels& cable, bool selected) {
        const bool writing = context_.has(0, line::write_gate)
                                 ? selected && (command_ & line::write_gate) != 0
                                 : !context_.has(unit + 1, data_line::read_data);
        const line_set in_use = writing ? data_line::write_data : data_line::read_data;
        unknowns_.judge(now, unit + 1, cable.unknown, 0,
                        selected ? in_use | data_line::selected : 0);
        const line_set lines = stale_data_[unit].filter(cable.asserted);
        if ((lines & ~std::exchange(data_[unit], lines) & in_use) != 0) {
            sectors_[unit].pulse(now, writing);
        }
        return lines;
    }

    const feed_context& context_;
    std::vector<track_format> formats_;
    unknown_watch unknowns_;
    seek_log seeks_;
    std::array<mfm_sectors, units> sectors_;
    std::array<std::string, units> misfit_notes_;
    /// Lines that were not captured, and must have been true.
    line_set assumed_status_;
    line_set assumed_select_ = 0;

    std::optional<st506::detail::cable_checker> checker_;
    bool begun_ = false;
    stale_pulses stale_;
    std::array<stale_pulses, units> stale_data_;
    line_set command_ = 0;
    std::array<line_set, units> data_{};
};

}  // namespace st506_side

std::unique_ptr<level_sink> make_st506_feed(const feed_context& context) {
    return std::make_unique<st506_side::feed>(context);
}

}  // namespace platter::capture::detail
