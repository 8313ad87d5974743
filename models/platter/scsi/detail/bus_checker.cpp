#include <platter/scsi/detail/bus_checker.h>

#include <algorithm>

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
    if (view_.changed(line::db) && !stranger_changed_data()) {
        view_.data_changed_earlier = std::exchange(view_.data_changed_at, now);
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
            broken_off_ = !transfers_.on_bus_free();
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

// What another device does to the data lines is its own fault, and not the sender's.
bool bus_checker::stranger_changed_data() const {
    const bus_view::device* sender = view_.is(line::io) ? view_.target : view_.initiator;
    if (sender == nullptr || sender->changed(line::db) ||
        (state_ != state::selection && state_ != state::connected)) {
        return false;
    }
    return std::any_of(view_.devices.begin(), view_.devices.end(),
                       [](const bus_view::device& other) { return other.changed(line::db); });
}

void bus_checker::in_reset() {
    const duration now = view_.now;
    const line_set others = view_.lines & ~line::rst;
    if (view_.rose(line::rst)) {
        finish(now);
        state_ = state::reset;
        selection_ = {};
        broken_off_ = false;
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
    if (broken_off_) {
        return;
    }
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
    } else {
        bus_free_release_.blame(bus_view::name_of(view_.driver_of(left_over_), "a device"));
    }
    if (view_.rose(line::bsy) && !view_.is(line::sel)) {
        bus_free_release_.abandon(now);
        if (selection_.latched) {
            on_answer();
            connect();
            return;
        }
        phase_sequence_.require(now, broken_off_,
                                bus_view::name_of(view_.driver_of(line::bsy), "a device"),
                                "BSY came with no selection, and SASI has no arbitration");
        broken_off_ = true;
        state_ = state::lost;
        return;
    }
    if (broken_off_ && ((view_.lines | view_.before) & transfer_lines) != 0 &&
        !view_.is(line::sel)) {
        return;
    }
    if (!view_.is(line::bsy)) {
        forbid(transfer_lines, "it drove REQ, ACK, C/D, I/O or MSG while the bus was free");
    }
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
    broken_off_ = false;
    selection_ = {};
    selection_.began = now;
    selection_.ids = view_.lines & line::db;
    phase_sequence_.pass();
    // A target in pulse mode never looks at the data lines.
    if (!view_.declared.pulse_selection) {
        selection_.spoilt =
            !selection_ids_.require(now, is_valid_ids(selection_.ids), view_.initiator_name(),
                                    selection_.ids == 0 ? "SEL came with no ID bit"
                                                        : "SEL came with more than two ID bits") ||
            !selection_deskew_.measure(now, now - view_.data_changed_at, view_.initiator_name(),
                                       "SEL came {} after the IDs");
    }
    if (view_.is(line::bsy)) {
        on_answer();
        judge_early_transfer();
    }
}

void bus_checker::in_selection() {
    if (view_.rose(line::bsy)) {
        on_answer();
    }
    if (view_.data_changed() && !view_.declared.pulse_selection) {
        on_ids_changed();
    }
    if (view_.fell(line::bsy)) {
        bsy_hold_.require(view_.now, false, view_.target_name(),
                          "BSY went false before the selection had ended");
        broken_off_ = true;
        enter_free();
    } else if (view_.fell(line::sel)) {
        end_selection();
    } else if (selection_.answered && view_.rose(line::req | line::phase)) {
        judge_early_transfer();
    } else {
        forbid(transfer_lines, "it drove REQ, ACK, C/D, I/O or MSG during selection");
        judge_selection_drivers();
    }
}

void bus_checker::judge_selection_drivers() {
    for (const bus_view::device& device : view_.devices) {
        const line_set foreign = line::data | (&device == view_.target ? 0 : line::bsy);
        if (view_.initiator != nullptr && &device != view_.initiator &&
            (device.asserted() & foreign) != 0) {
            signal_source_.require(view_.now, false, device.name,
                                   "it drove the data lines, or a second BSY, during selection");
        }
    }
}

void bus_checker::judge_early_transfer() {
    if (view_.rose(line::req | line::phase)) {
        sel_in_transfer_.require(view_.now, false, view_.target_name(),
                                 "an information phase began while SEL was still true");
        connect();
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
        return;
    }
    if (view_.is(line::db)) {
        selection_.ids = view_.lines & line::db;
    }
    if (selection_.spoilt || view_.fell(line::sel)) {
        return;
    }
    if (view_.is(line::db) || now - selection_.began < selection_hold_.min()) {
        selection_ids_.require(now, false, view_.initiator_name(),
                               "the IDs changed before the target answered");
        selection_.spoilt = true;
    } else {
        give_up();
    }
}

void bus_checker::give_up() {
    selection_.ids_released = view_.now;
    timeout_delay_.measure(view_.now, view_.now - selection_.began, view_.initiator_name(),
                           "the selection was given up after {}");
}

void bus_checker::end_selection() {
    const duration now = view_.now;
    const duration held = now - selection_.began;
    const std::string_view initiator = view_.initiator_name();
    bool pulsed = view_.declared.pulse_selection;
    if (pulsed) {
        selection_pulse_width_.measure(now, held, initiator, "SEL was {} wide");
    } else if (selection_.answered) {
        if (!selection_.hold_judged) {
            selection_release_.measure(now, now - *selection_.answered, initiator,
                                       "SEL went false {} after BSY");
        }
    } else if (!selection_.spoilt) {
        pulsed =
            !selection_hold_.measure(now, held, initiator, "SEL went false, unanswered, after {}");
        if (!pulsed) {
            if (!selection_.ids_released) {
                give_up();
            }
            timeout_procedure_.measure(now, now - selection_.ids_released.value_or(now), initiator,
                                       "SEL went false {} after the IDs were released");
        }
    }
    if (selection_.answered) {
        connect();
        return;
    }
    selection_.latched = true;
    enter_free();
    if (pulsed) {
        // The selection goes on, so the data lines are still the host's.
        bus_free_release_.cancel();
        free_since_.reset();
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
