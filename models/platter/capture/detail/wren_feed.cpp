#include <platter/capture/detail/nrz_sectors.h>
#include <platter/capture/detail/seek_log.h>
#include <platter/wren/detail/checker/cable_checker.h>

#include <fmt/core.h>

#include <utility>

namespace platter::capture::detail {
namespace wren_side {

namespace line = wren::detail::line;
namespace data_line = wren::detail::data_line;

constexpr unsigned units = 3;
constexpr line_set enables = line::read_enable | line::write_enable;

class feed : public level_sink {
public:
    explicit feed(const feed_context& context)
        : context_(context),
          declared_(context.declared.wren_cables),
          unknowns_(context),
          seeks_(context.listener),
          sectors_{{{context, 0}, {context, 1}, {context, 2}}} {
        if (!context.declared.format.empty()) {
            throw input_error("a WREN has the one track format; give its --sector-bytes instead");
        }
        if (context.declared.sector_bytes) {
            declared_.format = wren::sector_format::of(*context.declared.sector_bytes);
        }
        for (unsigned unit = units; unit-- > 0;) {
            first_unit_ = context.lines.has_unit(unit) ? unit : first_unit_;
        }
        checker_.emplace(context.book(), declared_, context.declared.round_trip);
    }

    void on_instant(duration now, const levels& cables) override {
        const line_set command = complete(cables);
        const bool selected = (command & line::select) != 0;
        const unsigned unit = wren::detail::cable_view::unit_in(command);
        if (!began_) {
            began_ = now;
            command_ = command;
        }
        unknowns_.judge(now, 0, cables[0].unknown,
                        (cables[0].asserted & line::select) != 0 ? ~line_set{0} : 0,
                        selected ? ~line_set{0} : line::select);
        if (const line_set changed = std::exchange(command_, command) ^ command;
            (changed & ~(line::index | line::byte_clock)) != 0) {
            on_command(now, changed);
        }
        for (unsigned each = 0; each < units; ++each) {
            on_data(now, each, cables[each + 1], selected && each == unit);
        }
        if (!checker_ || (!judging_ && !find_start(now))) {
            return;
        }
        // A read or a write cannot be judged without its own data cable.
        const bool blind =
            selected && !context_.lines.has_unit(unit) && context_.lines.has_unit(first_unit_);
        checker_->sample(
            now, stale_status_.filter(command) & ~(blind ? enables : 0),
            {stale_[0].filter(data_[0]), stale_[1].filter(data_[1]), stale_[2].filter(data_[2])});
    }

    void on_end(duration now) override {
        if (judging_ && checker_) {
            checker_->finish(now);
        } else {
            context_.note(
                fmt::format("the cables were never at rest between {} and {}, so no rule "
                            "was checked there",
                            to_string(began_.value_or(now)), to_string(now)));
        }
        seeks_.finish();
        for (nrz_sectors& decoder : sectors_) {
            decoder.finish();
        }
        judging_ = false;
        began_.reset();
        resting_since_.reset();
    }

private:
    /// Adds the lines that were not captured, and must have been true.
    line_set complete(const levels& cables) const {
        line_set command = cables[0].asserted;
        command |= (context_.lines.captured[0] & line::select) == 0 ? 1U << first_unit_ : 0;
        if (!context_.has(0, line::ready) && (command & line::select) != 0) {
            const std::size_t cable = 1 + wren::detail::cable_view::unit_in(command);
            const bool ready = !context_.has(cable, data_line::unit_ready) ||
                               (cables[cable].asserted & data_line::unit_ready) != 0;
            command |= ready ? line::ready : 0;
        }
        return command;
    }

    /// The checker starts where no read, write or seek can be under way.
    bool find_start(duration now) {
        // Longer than the pause between two steps, or between a sector's fields.
        constexpr duration rest = 30us;
        constexpr line_set busy = enables | line::step | line::rtz | line::offset_strobe;
        const bool selected = (command_ & line::select) != 0;
        if (selected && ((command_ & busy) != 0 || (command_ & line::ready) == 0)) {
            resting_since_.reset();
            return false;
        }
        resting_since_ = resting_since_.value_or(now);
        if (selected && now - *resting_since_ < rest) {
            return false;
        }
        if (now != began_) {
            context_.note(fmt::format("a drive was in use at {}, and rules are checked from {}",
                                      to_string(began_.value_or(now)), to_string(now)));
        }
        judging_ = true;
        constexpr line_set pulses = data_line::index | data_line::byte_clock;
        // A drive that has just been deselected may not have let go yet.
        stale_status_.begin(selected || now == 0ns ? 0 : command_ & line::status);
        std::array<line_set, units> ready{};
        for (unsigned unit = 0; unit < units; ++unit) {
            // The checker itself allows for a revolution that begins at time zero.
            const bool at_index = now == 0ns && !selected && (data_[unit] & pulses) == pulses;
            stale_[unit].begin(data_[unit] & ~(data_line::unit_ready | (at_index ? pulses : 0)));
            ready[unit] = data_[unit] & data_line::unit_ready;
        }
        checker_.emplace(context_.book(), declared_, context_.declared.round_trip);
        checker_->sample(now - rest,
                         stale_status_.filter(command_) & ~(line::index | line::byte_clock), ready);
        return true;
    }

    void on_command(duration now, line_set changed) {
        const line_set rose = changed & command_;
        const auto unit = (command_ & line::select) != 0
                              ? std::optional(wren::detail::cable_view::unit_in(command_))
                              : std::nullopt;
        seeks_.sample({now, unit, (rose & line::step) != 0, (command_ & line::direction) != 0,
                       (rose & line::rtz) != 0, (command_ & line::ready) != 0});
        for (nrz_sectors& decoder : sectors_) {
            if ((changed & (line::select | line::head | line::step)) != 0) {
                decoder.finish();
            } else if ((changed & enables) != 0) {
                decoder.end_field();
            }
        }
    }

    void on_data(duration now, unsigned unit, const cable_levels& cable, bool selected) {
        const line_set rose = cable.asserted & ~std::exchange(data_[unit], cable.asserted);
        const bool writing = selected && (command_ & line::write_enable) != 0;
        // READ DATA is zero between reads, so it can be decoded without READ ENABLE.
        const bool reading = selected && ((command_ & line::read_enable) != 0 ||
                                          !context_.has(0, line::read_enable));
        const line_set clock = writing ? data_line::write_clock : data_line::clock;
        const line_set data = writing ? data_line::write_data : data_line::read_data;
        const bool sampled = (writing || reading) && (rose & clock) != 0;
        unknowns_.judge(
            now, unit + 1, cable.unknown, sampled ? data : 0,
            selected ? clock | data_line::unit_ready | data_line::index | data_line::byte_clock
                     : 0);
        if (sampled) {
            sectors_[unit].bit(now, (cable.asserted & data) != 0, writing);
        }
    }

    const feed_context& context_;
    wren::profile declared_;
    unknown_watch unknowns_;
    seek_log seeks_;
    std::array<nrz_sectors, units> sectors_;
    /// The first whose data cable was captured.
    unsigned first_unit_ = 0;

    std::optional<wren::detail::cable_checker> checker_;
    std::optional<duration> began_;
    std::optional<duration> resting_since_;
    bool judging_ = false;
    stale_pulses stale_status_;
    std::array<stale_pulses, units> stale_;
    line_set command_ = 0;
    std::array<line_set, units> data_{};
};

}  // namespace wren_side

std::unique_ptr<level_sink> make_wren_feed(const feed_context& context) {
    return std::make_unique<wren_side::feed>(context);
}

}  // namespace platter::capture::detail
