#include <platter/wren/detail/checker/cable_checker.h>
#include <platter/wren/detail/sector_layout.h>

namespace platter::wren::detail {
namespace {

constexpr line_set pulses = data_line::index | data_line::byte_clock;

}  // namespace

cable_checker::cable_checker(rule_book book, const profile& declared, duration round_trip)
    : book_(std::move(book)) {
    if (declared.format) {
        require_usable(*declared.format);
    }
    view_.declared = declared;
    view_.round_trip = round_trip;
}

void cable_checker::name_devices(const std::string& controller,
                                 const std::vector<std::string>& drives) {
    view_.controller = controller;
    for (std::size_t unit = 0; unit < std::min(drives.size(), view_.units.size()); ++unit) {
        view_.units[unit].name = drives[unit];
    }
}

void cable_checker::on_slow_lines(line_set radial_changes) {
    for (unsigned unit = 0; unit < radials_.size(); ++unit) {
        // First, since the pulses may return in the instant that a drive becomes ready again.
        if (view_.units[unit].changed(data_line::unit_ready)) {
            radials_[unit].clocks.note_unready();
        }
        if (view_.units[unit].changed(pulses)) {
            radials_[unit].rotation.on_lines();
        }
    }
    if (view_.changed(~(line::index | line::byte_clock)) ||
        (radial_changes & data_line::unit_ready) != 0) {
        on_command();
    }
    selection_.on_status();
}

void cable_checker::on_command() {
    if (view_.changed(line::select)) {
        view_.selected_at = view_.now;
    }
    for (unsigned unit = 0; unit < radials_.size(); ++unit) {
        unit_view& drive = view_.units[unit];
        clock_checker& clocks = radials_[unit].clocks;
        drive.has_been_ready = drive.has_been_ready || drive.is(data_line::unit_ready);
        const bool selected = view_.is(1U << unit);
        const bool was_reading =
            std::exchange(drive.reading, selected && view_.is(line::read_enable));
        const bool was_writing =
            std::exchange(drive.writing, selected && view_.is(line::write_enable));
        drive.read_ended = was_reading && !drive.reading ? view_.now : drive.read_ended;
        clocks.on_gates(was_reading, was_writing);
    }
    selection_.on_command();
    seeks_.on_command();
    offsets_.on_command();
    gates_.on_command(selected_clocks());
    format_.on_command();
}

void cable_checker::finish(duration now) {
    sample(now, view_.lines, {view_.units[0].lines, view_.units[1].lines, view_.units[2].lines});
    selection_.finish();
    seeks_.finish();
    gates_.finish();
    for (radial_checker& radial : radials_) {
        radial.clocks.finish();
        radial.rotation.finish();
    }
}

}  // namespace platter::wren::detail
