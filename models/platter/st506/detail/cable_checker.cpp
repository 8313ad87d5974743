#include <platter/st506/detail/cable_checker.h>

namespace platter::st506::detail {

cable_checker::cable_checker(rule_book book, const profile& declared) : book_(std::move(book)) {
    view_.declared = declared;
}

void cable_checker::name_devices(const std::string& controller, const std::string& drive0,
                                 const std::string& drive1) {
    view_.controller = controller;
    view_.drives[0] = drive0;
    view_.drives[1] = drive1;
}

void cable_checker::finish(duration now) {
    view_.now = now;
    view_.before = view_.lines;
    seeks_.finish();
    judge_missing_index();
    for (deadline* pending : {&write_gate_to_data_, &outputs_gated_, &drive_selected_.front(),
                              &drive_selected_.back(), &write_fault_}) {
        pending->abandon(now);
    }
}

void cable_checker::on_command(line_set command, const std::array<line_set, 2>& data) {
    view_.before = std::exchange(view_.lines, command);
    view_.steady_for = view_.now - std::exchange(command_changed_at_, view_.now);
    if (view_.changed(line::select | line::head | line::write_gate | line::step | line::ready |
                      line::seek_complete)) {
        read_gated_until_ = view_.now + response_time;
        for (data_state& cable : data_) {
            cable.read_whole = false;
        }
    }
    if (view_.changed(line::select)) {
        view_.selected_at = view_.now;
    }
    judge_selection(data);
    seeks_.on_change();
    judge_writing();
    judge_read_recovery();
    judge_index();
}

void cable_checker::judge_selection(const std::array<line_set, 2>& data) {
    const duration now = view_.now;
    const line_set select = view_.lines & line::select;
    const bool status_driven = (view_.lines & line::status) != 0;
    if (view_.rose(line::select)) {
        single_select_.require(now, (select & (select - 1)) == 0, view_.controller,
                               "more than one drive was selected");
    }
    const bool released = view_.fell(line::select) && select == 0;
    std::string_view culprit = view_.drives[1].empty() ? view_.drives[0] : std::string_view{};
    if (released) {
        culprit = view_.drives[cable_view::unit_in(view_.before)];
    }
    outputs_gated_.watch(now, released, select == 0 && status_driven, culprit,
                         "a status line was asserted for {} with no drive selected");
    for (unsigned unit = 0; unit < data.size(); ++unit) {
        const line_set own = 1U << unit;
        const bool shown = (data[unit] & data_line::selected) != 0;
        // A select line with no status behind it has no drive.
        const bool wrong = shown ? (select & own) == 0 : select == own && status_driven;
        drive_selected_[unit].watch(now, view_.changed(own), wrong, view_.drives[unit],
                                    "DRIVE SELECTED disagreed with the select line for {}");
    }
}

void cable_checker::judge_writing() {
    const duration now = view_.now;
    const bool writing = view_.selected() && view_.is(line::write_gate);
    if (view_.changed(line::write_gate | line::select)) {
        write_gate_to_data_.abandon(now);
        for (data_state& data : data_) {
            data.write_under_way = false;
        }
    }
    if (writing && view_.rose(line::write_gate)) {
        write_while_seeking_.require(now, view_.is(line::seek_complete) && !seeks_.seeking(),
                                     view_.controller,
                                     "WRITE GATE opened before the seek was complete");
        gate_opened_at_ = now;
        wrote_over_data_ = false;
        if (view_.unit() < data_.size()) {
            wrote_over_data_ = now - data_[view_.unit()].read_rose <= response_time;
            write_gate_to_data_.start(now, view_.controller,
                                      "no write pulse came for {} after WRITE GATE");
        }
    } else if (writing && view_.rose(line::step)) {
        write_while_seeking_.require(now, false, view_.controller,
                                     "STEP came while WRITE GATE was open");
    }
    const bool unsafe =
        writing && view_.is(line::ready) &&
        (!view_.is(line::seek_complete) || head_of(view_.lines) >= view_.traits().heads);
    write_fault_.watch(now, unsafe && view_.rose(line::write_fault),
                       unsafe && !view_.is(line::write_fault), view_.drive(),
                       "an unsafe write went on for {} with no WRITE FAULT");
}

// A drive that stays silent may be over an erased track, so only data that does come is judged.
void cable_checker::judge_read_recovery() {
    const bool can_read = view_.selected() && !view_.changed(line::select) &&
                          view_.is(line::ready | line::seek_complete) &&
                          !view_.is(line::write_gate) && !seeks_.seeking();
    if (!can_read || view_.changed(line::head)) {
        head_switch_.cancel();
        write_to_read_.cancel();
    }
    if (can_read && view_.changed(line::head)) {
        head_switch_.start(view_.now, view_.drive(), "read data came {} after the change of head");
    } else if (can_read && view_.fell(line::write_gate) && wrote_over_data_) {
        write_to_read_.start(view_.now, view_.drive(), "read data came {} after WRITE GATE closed");
    }
}

void cable_checker::judge_missing_index() {
    if (index_awaited_since_ && view_.now - *index_awaited_since_ > index_period_.max()) {
        index_period_.overdue(*index_awaited_since_, view_.now, index_drive_,
                              "no INDEX came for {}");
    }
    index_awaited_since_.reset();
}

void cable_checker::judge_index_period(duration since) {
    constexpr const char* what = "INDEX came {} after the last";
    const duration period = view_.now - since;
    // A stray pulse cuts one revolution into two short ones.
    const bool excused = std::exchange(index_was_early_, false) && period < index_period_.min();
    if (period > index_period_.max()) {
        index_period_.overdue(since, view_.now, index_drive_, what);
    } else if (!excused) {
        index_was_early_ = !index_period_.measure(view_.now, period, index_drive_, what);
    }
}

void cable_checker::judge_index() {
    const duration now = view_.now;
    if (view_.changed(line::select | line::ready)) {
        judge_missing_index();
        index_seen_ = false;
        index_was_early_ = false;
        if (view_.selected() && view_.is(line::ready)) {
            index_awaited_since_ = now;
            index_drive_ = view_.drive();
        }
    } else if (!index_awaited_since_) {
        return;
    } else if (view_.rose(line::index)) {
        if (index_seen_) {
            judge_index_period(*index_awaited_since_);
        } else {
            judge_missing_index();
        }
        index_awaited_since_ = now;
        index_seen_ = !view_.status_is_fresh();
    } else if (view_.fell(line::index) && index_seen_) {
        index_width_.measure(now, now - *index_awaited_since_, index_drive_, "INDEX was {} wide");
    }
}

void cable_checker::on_data(unsigned unit, line_set lines) {
    const duration now = view_.now;
    data_state& data = data_[unit];
    const line_set changed = std::exchange(data.lines, lines) ^ lines;
    if ((changed & lines & data_line::read_data) != 0) {
        data.read_whole = std::exchange(data.read_rose, now) >= read_gated_until_;
        if ((head_switch_.running() || write_to_read_.running()) && unit == view_.unit()) {
            head_switch_.meet(now);
            write_to_read_.meet(now);
        }
    } else if ((changed & data_line::read_data) != 0 && data.read_whole) {
        read_pulse_width_.measure(now, now - data.read_rose, view_.drives[unit],
                                  "a read pulse was {} wide");
    }
    if ((changed & lines & data_line::write_data) != 0) {
        on_write_pulse(unit);
    } else if ((changed & data_line::write_data) != 0 && data.write_under_way) {
        write_pulse_width_.measure(now, now - data.write_rose, view_.controller,
                                   "a write pulse was {} wide");
    }
}

void cable_checker::on_write_pulse(unsigned unit) {
    constexpr duration half_bit = 100ns;
    if (!view_.is(line::write_gate | 1U << unit)) {
        return;
    }
    data_state& data = data_[unit];
    const duration interval = view_.now - std::exchange(data.write_rose, view_.now);
    if (!data.write_under_way) {
        write_gate_to_data_.meet(view_.now);
        // The gate may have let through only the tail of a pulse.
        data.write_under_way = view_.now != gate_opened_at_;
        data.write_misplaced = false;
    } else if (!std::exchange(data.write_misplaced, false)) {
        // A misplaced pulse spoils the interval after it too, which is not reported again.
        const auto cells = std::clamp<std::int64_t>((interval + half_bit / 2) / half_bit, 2, 4);
        data.write_misplaced = !write_pulse_spacing_.measure(
            view_.now, std::chrono::abs(interval - cells * half_bit), view_.controller,
            "a write pulse was {} off an interval of 200, 300 or 400 ns");
    }
}

}  // namespace platter::st506::detail
