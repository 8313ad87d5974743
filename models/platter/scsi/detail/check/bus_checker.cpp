#include <platter/scsi/detail/check/bus_checker.h>

#include <algorithm>

namespace platter::scsi::detail {

bus_checker::bus_checker(rule_book book, const profile& declared)
    : book_(std::move(book)), view_{declared} {
    if (view_.is_scsi()) {
        scsi_.emplace(book_, view_);
    }
}

void bus_checker::filter(duration now, line_set lines, const glitch_filter::sources& driven) {
    filter_.sample(now, lines, driven, [this](const auto&... instant) { judge(instant...); });
}

void bus_checker::judge(duration now, line_set lines, const glitch_filter::sources& driven) {
    view_.follow_devices(driven);
    view_.now = now;
    view_.before = std::exchange(view_.lines, lines);
    const line_set data = scsi_ ? line::data : line::db;
    if (view_.changed(data) && !stranger_changed_data()) {
        view_.data_changed_earlier = std::exchange(view_.data_changed_at, now);
    }
    if (state_ == state::connected && view_.is(line::bsy) && !view_.is(line::rst) &&
        !view_.was(line::rst)) {
        transfers_.on_change();
    } else {
        follow_state();
    }
}

[[gnu::noinline]] void bus_checker::follow_state() {
    if (view_.is(line::rst) || view_.was(line::rst)) {
        in_reset();
    } else if (state_ == state::free) {
        in_free();
    } else if (state_ == state::arbitration) {
        in_arbitration();
    } else if (state_ == state::selection) {
        in_selection();
    } else {
        if (state_ == state::connected) {
            broken_off_ = !transfers_.on_bus_free();
        }
        enter_free();
    }
}

void bus_checker::finish(duration now) {
    filter_.flush([this](const auto&... instant) { judge(instant...); });
    view_.now = now;
    abandon_deadlines();
}

void bus_checker::abandon_deadlines() {
    transfers_.abandon();
    bus_free_release_.abandon(view_.now);
    bus_clear_.abandon(view_.now);
    if (scsi_) {
        scsi_->arbitration.abandon();
    }
}

// What another device does to the data lines is its own fault, and not the sender's.
inline bool bus_checker::stranger_changed_data() const {
    const bus_view::device* sender = view_.is(line::io) ? view_.target : view_.initiator;
    if (sender == nullptr || sender->changed(view_.is_scsi() ? line::data : line::db) ||
        (state_ != state::selection && state_ != state::connected)) {
        return false;
    }
    for (const bus_view::device* other = view_.first_moved; other != nullptr;
         other = other->next_moved) {
        if (other->changed(line::db_wide)) {
            return true;
        }
    }
    return false;
}

void bus_checker::in_reset() {
    const duration now = view_.now;
    const line_set others = view_.lines & ~line::rst;
    if (view_.rose(line::rst)) {
        abandon_deadlines();
        transfers_.on_reset();
        early_attention_.reset();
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

// §12.2.1. An initiator that does not arbitrate may assert ATN with the IDs, before SEL.
void bus_checker::judge_attention() {
    if (view_.rose(line::atn)) {
        early_attention_ = view_.now;
        attention_source_ = bus_view::name_of(view_.driver_of(line::atn), "initiator");
    }
    const bool selects = state_ == state::free && view_.is(line::sel);
    if (early_attention_ && (selects || !view_.is(line::atn) || view_.is(line::bsy))) {
        scsi_->attention.require(*std::exchange(early_attention_, std::nullopt), selects,
                                 attention_source_, "ATN was asserted in bus free or arbitration");
    }
}

void bus_checker::in_arbitration() {
    if (!view_.was(line::sel)) {
        judge_attention();
    } else if (view_.rose(line::atn)) {
        scsi_->attention.pass();
    }
    scsi_->arbitration.on_change();
    if (view_.is(line::bsy) && !view_.fell(line::sel)) {
        return;
    }
    scsi_->arbitration.abandon();
    if (view_.is(line::sel)) {
        begin_selection();
        return;
    }
    phase_sequence_.require(view_.now, !view_.is(line::bsy),
                            bus_view::name_of(scsi_->arbitration.winner(), "a device"),
                            "SEL went false with no selection, as the winner never released BSY");
    broken_off_ = view_.is(line::bsy);
    enter_free();
}

void bus_checker::in_free() {
    const duration now = view_.now;
    left_over_ &= view_.lines;
    if (left_over_ == 0) {
        bus_free_release_.meet(now);
    } else {
        bus_free_release_.blame(bus_view::name_of(view_.driver_of(left_over_), "a device"));
    }
    if (scsi_) {
        judge_attention();
    }
    if (view_.rose(line::bsy) && !view_.is(line::sel)) {
        bus_free_release_.abandon(now);
        // On SCSI, a BSY long after a pulse on SEL is the next arbitration.
        if (selection_.latched && (!scsi_ || (view_.declared.pulse_selection &&
                                              now - selection_.began <= selection_abort_.max()))) {
            on_answer();
            connect();
            return;
        }
        if (scsi_) {
            state_ = state::arbitration;
            scsi_->arbitration.begin(std::exchange(free_since_, std::nullopt));
            scsi_->arbitration.on_change();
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

}  // namespace platter::scsi::detail
