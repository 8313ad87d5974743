#pragma once

#include <platter/wren/detail/checker/format_checker.h>
#include <platter/wren/detail/checker/gate_checker.h>
#include <platter/wren/detail/checker/offset_checker.h>
#include <platter/wren/detail/checker/rotation_checker.h>
#include <platter/wren/detail/checker/selection_checker.h>

namespace platter::wren::detail {

/// Judges a WREN controller's cables from (time, lines). It knows nothing of SystemC.
class cable_checker {
public:
    /// `round_trip` is the time from the observed connector to a drive and back.
    cable_checker(rule_book book, const profile& declared, duration round_trip = {});

    void name_devices(const std::string& controller, const std::vector<std::string>& drives);

    /// The settled lines of an instant later than the last.
    [[gnu::always_inline]] void sample(duration now, line_set command,
                                       const std::array<line_set, 3>& data) {
        view_.now = now;
        const line_set before = view_.before = std::exchange(view_.lines, command);
        const auto follow = [&](unsigned unit) {
            unit_view& drive = view_.units[unit];
            return (drive.before = std::exchange(drive.lines, data[unit])) ^ data[unit];
        };
        const std::array<line_set, 3> changes{follow(0), follow(1), follow(2)};
        const line_set radial_changes = changes[0] | changes[1] | changes[2];
        if (before != command || (radial_changes & slow_radial_lines) != 0) {
            on_slow_lines(radial_changes);
        }
        for (unsigned unit = 0; unit < data.size(); ++unit) {
            if (changes[unit] != 0) {
                radials_[unit].clocks.on_lines(changes[unit], data[unit]);
            }
        }
        const unsigned selected = cable_view::unit_in(command);
        if (format_.in_field()) {
            format_.on_lines(changes[selected], data[selected], radials_[selected].clocks);
        }
        if ((command & line::write_enable) != 0 && !radials_[selected].clocks.write_clock_runs()) {
            gates_.judge_safety(radials_[selected].clocks);
        }
    }
    void finish(duration now);

private:
    static constexpr line_set slow_radial_lines =
        data_line::index | data_line::byte_clock | data_line::unit_ready;

    struct radial_checker {
        radial_checker(const rule_book& book, cable_view& view, unsigned unit)
            : clocks(book, view, view.units[unit]),
              rotation(book, view, view.units[unit], clocks) {}

        clock_checker clocks;
        rotation_checker rotation;
    };

    /// Any line but those of the bit clocks and their data.
    void on_slow_lines(line_set radial_changes);
    void on_command();
    const clock_checker& selected_clocks() const { return radials_[view_.unit()].clocks; }

    rule_book book_;
    cable_view view_;
    std::array<radial_checker, 3> radials_{
        {{book_, view_, 0}, {book_, view_, 1}, {book_, view_, 2}}};
    selection_checker selection_{book_, view_};
    seek_checker seeks_{book_, view_};
    offset_checker offsets_{book_, view_};
    gate_checker gates_{book_, view_, seeks_};
    format_checker format_{book_, view_};
    /// Only a drive can judge it. This gives it a row in every report.
    meter read_across_splice_{book_, "wren.read_across_splice"};
};

}  // namespace platter::wren::detail
