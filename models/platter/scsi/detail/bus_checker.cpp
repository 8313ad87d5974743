#include <platter/scsi/detail/bus_checker.h>

namespace platter::scsi::detail {
namespace {

constexpr line_set transfer_lines = line::req | line::ack | line::phase;

bool is_valid_ids(line_set ids) {
    return ids != 0 && __builtin_popcount(ids) <= 2;
}

}  // namespace

bus_checker::bus_checker(rule_book book, const profile& declared) : book_(std::move(book)) {
    view_.declared = declared;
}

void bus_checker::sample(duration now, line_set lines) {
    view_.now = now;
    view_.before = std::exchange(view_.lines, lines);
    if (view_.changed(line::db)) {
        view_.data_changed_at = now;
    }
    if (view_.is(line::rst) || view_.was(line::rst)) {
        in_reset();
    } else if (state_ == state::free) {
        in_free();
    } else if (state_ == state::selection) {
        in_selection();
    } else if (state_ == state::connected && view_.is(line::bsy)) {
        transfers_.on_change();
    } else {
        if (state_ == state::connected) {
            transfers_.on_bus_free();
        }
        enter_free();
    }
}

void bus_checker::finish(duration now) {
    view_.now = now;
    transfers_.abandon();
    bus_free_release_.abandon(now);
    bus_clear_.abandon(now);
}

void bus_checker::in_reset() {
    const duration now = view_.now;
    const line_set others = view_.lines & ~line::rst;
    if (view_.rose(line::rst)) {
        finish(now);
        state_ = state::reset;
        selection_ = {};
        reset_began_ = now;
        resetter_ = bus_view::name_of(view_.driver_of(line::rst), "initiator");
        bus_clear_.start(now, {}, "a line stayed asserted for {} after RST");
    }
    if (others == 0) {
        bus_clear_.meet(now);
    } else {
        bus_clear_.blame(bus_view::name_of(view_.driver_of(others), "a device"));
    }
    if (view_.fell(line::rst)) {
        reset_hold_.measure(now, now - reset_began_, resetter_, "RST was {} wide");
        bus_clear_.abandon(now);
        enter_free();
    }
}

void bus_checker::enter_free() {
    if (view_.is(line::bsy | line::sel)) {
        state_ = state::lost;
        return;
    }
    state_ = state::free;
    free_since_ = view_.now;
    left_over_ = view_.lines;
    bus_free_release_.start(view_.now, bus_view::name_of(view_.driver_of(left_over_), "a device"),
                            "a line stayed asserted for {} after the bus went free");
    if (left_over_ == 0) {
        bus_free_release_.meet(view_.now);
    }
}

void bus_checker::forbid(line_set lines, const char* what) {
    if (view_.rose(lines)) {
        signal_source_.require(
            view_.now, false, bus_view::name_of(view_.driver_of(lines & ~view_.before), "a device"),
            what);
    }
}

void bus_checker::in_free() {
    const duration now = view_.now;
    left_over_ &= view_.lines;
    if (left_over_ == 0) {
        bus_free_release_.meet(now);
    }
    if (view_.rose(line::bsy) && selection_.latched) {
        bus_free_release_.cancel();
        on_answer();
        connect();
        return;
    }
    if (view_.rose(line::bsy) && !view_.is(line::sel)) {
        phase_sequence_.require(now, false,
                                bus_view::name_of(view_.driver_of(line::bsy), "a device"),
                                "BSY came with no selection, and SASI has no arbitration");
        state_ = state::lost;
        return;
    }
    forbid(transfer_lines, "it drove REQ, ACK, C/D, I/O or MSG while the bus was free");
    if (view_.rose(line::data | line::sel) && free_since_) {
        bus_free_to_selection_.measure(now, now - *free_since_,
                                       bus_view::name_of(view_.driver_of(line::data | line::sel)),
                                       "the bus was driven {} after it went free");
        free_since_.reset();
    }
    if (view_.rose(line::sel)) {
        begin_selection();
    }
}

void bus_checker::begin_selection() {
    const duration now = view_.now;
    bus_free_release_.abandon(now);
    state_ = state::selection;
    view_.initiator = view_.driver_of(line::sel);
    view_.target = nullptr;
    selection_ = {};
    selection_.began = now;
    selection_.ids = view_.lines & line::db;
    phase_sequence_.pass();
    // A target in pulse mode never looks at the data lines.
    if (!view_.declared.pulse_selection &&
        selection_ids_.require(now, is_valid_ids(selection_.ids), view_.initiator_name(),
                               selection_.ids == 0 ? "SEL came with no ID bit"
                                                   : "SEL came with more than two ID bits")) {
        selection_deskew_.measure(now, now - view_.data_changed_at, view_.initiator_name(),
                                  "SEL came {} after the IDs");
    }
    if (view_.is(line::bsy)) {
        on_answer();
    }
}

void bus_checker::in_selection() {
    if (view_.rose(line::bsy)) {
        on_answer();
    }
    if (view_.changed(line::db) && !view_.declared.pulse_selection) {
        on_ids_changed();
    }
    if (view_.fell(line::sel)) {
        end_selection();
    } else if (view_.rose(line::req)) {
        sel_in_transfer_.require(view_.now, false, view_.target_name(),
                                 "REQ came while SEL was still true");
    } else {
        forbid(transfer_lines, "it drove ACK, C/D, I/O or MSG during selection");
    }
}

void bus_checker::on_answer() {
    constexpr const char* what = "BSY came {} after SEL";
    const duration now = view_.now;
    view_.target = view_.driver_of(line::bsy);
    selection_.answered = now;
    selection_.latched = false;
    if (selection_abort_.measure(now, now - selection_.began, view_.target_name(), what)) {
        selection_response_.measure(now, now - selection_.began, view_.target_name(), what);
    }
    if (!view_.declared.pulse_selection) {
        invalid_selection_.require(now, is_valid_ids(selection_.ids), view_.target_name(),
                                   "BSY answered a selection with more than two ID bits, or none");
    }
}

void bus_checker::on_ids_changed() {
    const duration now = view_.now;
    if (selection_.answered) {
        if (!std::exchange(selection_.hold_judged, true)) {
            selection_release_.measure(now, now - *selection_.answered, view_.initiator_name(),
                                       "the IDs changed {} after BSY");
        }
    } else if (!view_.is(line::db)) {
        selection_.ids_released = now;
    } else {
        // IDs that were missing at SEL have been reported already.
        if (selection_.ids != 0) {
            selection_ids_.require(now, false, view_.initiator_name(),
                                   "the IDs changed before the target answered");
        }
        selection_.ids = view_.lines & line::db;
    }
}

void bus_checker::end_selection() {
    const duration now = view_.now;
    const duration held = now - selection_.began;
    const std::string_view initiator = view_.initiator_name();
    if (view_.declared.pulse_selection) {
        selection_pulse_width_.measure(now, held, initiator, "SEL was {} wide");
        selection_.latched = !selection_.answered;
    } else if (selection_.answered) {
        if (!selection_.hold_judged) {
            selection_release_.measure(now, now - *selection_.answered, initiator,
                                       "SEL went false {} after BSY");
        }
    } else if (selection_hold_.measure(now, held, initiator,
                                       "SEL went false, unanswered, after {}")) {
        const duration gave_up = selection_.ids_released.value_or(now);
        timeout_delay_.measure(gave_up, gave_up - selection_.began, initiator,
                               "the selection was given up after {}");
        timeout_procedure_.measure(now, now - gave_up, initiator,
                                   "SEL went false {} after the IDs were released");
    }
    if (selection_.answered && view_.is(line::bsy)) {
        connect();
    } else {
        enter_free();
        if (selection_.latched) {
            // The host may keep the IDs on the bus until the answer.
            bus_free_release_.cancel();
        }
    }
}

void bus_checker::connect() {
    const std::bitset<16>& shugarts = view_.declared.shugart_1610;
    state_ = state::connected;
    transfers_.begin(view_.declared.pulse_selection ? shugarts.any()
                                                    : (shugarts.to_ulong() & selection_.ids) != 0);
    transfers_.on_change();
}

}  // namespace platter::scsi::detail
