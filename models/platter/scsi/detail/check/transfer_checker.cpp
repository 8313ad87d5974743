#include <platter/scsi/detail/check/transfer_checker.h>

namespace platter::scsi::detail {
namespace {

constexpr const char* late_release = "the data lines were driven for {} after I/O";

}  // namespace

transfer_checker::transfer_checker(const rule_book& book, const bus_view& view)
    : book_(book), view_(view) {
    if (view.is_scsi()) {
        scsi_.emplace(book, view);
    }
}

void transfer_checker::begin(const connection_parties& parties) {
    state_ = {};
    state_.parties = parties;
    if (scsi_ && !parties.shugart_1610) {
        state_.scsi = &*scsi_;
        scsi_->messages.begin(parties);
    }
}

void transfer_checker::abandon() {
    data_release_.abandon(view_.now);
    target_data_release_.abandon(view_.now);
    shugart_first_req_.abandon(view_.now);
}

void transfer_checker::on_reset() {
    if (scsi_) {
        scsi_->sync.abandon();
        scsi_->messages.on_reset();
    }
}

bool transfer_checker::handshake_goes_on() const {
    return view_.stays(line::req | line::ack) || (view_.was(line::req) && view_.is(line::ack));
}

bool transfer_checker::on_bus_free() {
    abandon();
    if (state_.scsi != nullptr) {
        state_.complete = state_.scsi->messages.on_bus_free();
        if (state_.scsi->sync.active() && !state_.scsi->sync.end()) {
            return false;
        }
    }
    const bool cut = handshake_goes_on() || (view_.was(line::req) && !view_.was(line::ack));
    return bsy_hold_.require(view_.now, !cut || state_.out_of_step, view_.target_name(),
                             "BSY went false during a handshake") &&
           unexpected_bus_free_.require(view_.now, state_.complete, view_.target_name(),
                                        state_.scsi != nullptr
                                            ? "the bus went free with no message that leads to that"
                                            : "the bus went free with no COMMAND COMPLETE message");
}

[[gnu::flatten]] void transfer_checker::on_change() {
    const duration now = view_.now;
    if (view_.rose(line::sel)) {
        sel_in_transfer_.require(now, false, bus_view::name_of(view_.driver_of(line::sel)),
                                 "SEL was asserted while a target held the bus");
    }
    if (view_.changed(line::phase)) {
        judge_phase_change();
    }
    judge_data_hold();
    judge_drivers();
    if (scsi_part* const scsi = state_.scsi) {
        scsi->messages.on_change();
        if (view_.rose(line::req)) {
            const phase kind = phase_of(view_.lines);
            scsi->messages.on_request(kind);
            if (is_data(kind) && !scsi->sync.active()) {
                scsi->sync.begin(scsi->messages.agreement(), state_.parties.scsi2);
            }
        }
        if (scsi->sync.active()) {
            judge_synchronous();
            return;
        }
    }
    judge_interlock();
}

void transfer_checker::judge_synchronous() {
    state_.scsi->sync.on_change();
    if (view_.rose(line::req)) {
        on_req();
    }
    if (view_.rose(line::ack)) {
        on_ack();
    }
    state_.holding_data = false;
}

// An answer in the same instant as its cause is in order.
void transfer_checker::judge_interlock() {
    const auto require = [this](meter& rule, bool kept, std::string_view device, const char* what) {
        state_.out_of_step = state_.out_of_step || !rule.require(view_.now, kept, device, what);
    };
    if (view_.rose(line::req)) {
        state_.out_of_step = state_.stray_ack && view_.stays(line::ack);
        state_.phase_slipped = false;
        require(req_assertion_, !view_.stays(line::ack), view_.target_name(),
                "REQ came while ACK was still true");
        on_req();
    } else if (view_.fell(line::req)) {
        require(req_negation_, view_.is(line::ack) || view_.was(line::ack), view_.target_name(),
                "REQ went false before ACK came");
    }
    if (view_.rose(line::ack)) {
        state_.stray_ack = !view_.is(line::req) && !view_.was(line::req);
        require(ack_assertion_, !state_.stray_ack, view_.initiator_name(), "ACK came with no REQ");
        if (!state_.stray_ack) {
            on_ack();
        }
    } else if (view_.fell(line::ack)) {
        require(ack_negation_, !view_.stays(line::req), view_.initiator_name(),
                "ACK went false while REQ was still true");
    }
}

[[gnu::noinline]] void transfer_checker::judge_phase_change() {
    const duration now = view_.now;
    if (state_.scsi != nullptr && state_.scsi->sync.active() && !state_.scsi->sync.end()) {
        state_.out_of_step = true;
    }
    if (!state_.phase_slipped && !state_.out_of_step) {
        state_.phase_slipped = !phase_hold_.require(now, !handshake_goes_on(), view_.target_name(),
                                                    "C/D, I/O or MSG changed during a handshake");
    }
    state_.phase_began = now;
    if (view_.changed(line::io)) {
        data_release_.abandon(now);
        target_data_release_.abandon(now);
        state_.turnaround_began.reset();
        state_.io_rose.reset();
    }
    if (view_.initiator != nullptr && view_.target != nullptr && view_.initiator != view_.target) {
        if (view_.rose(line::io)) {
            state_.io_rose = now;
            // A target that drove the data lines even before I/O has been reported already.
            if ((view_.target->before & line::data) == 0) {
                state_.turnaround_began = now;
            }
            data_release_.start(now, view_.initiator_name(), late_release);
        } else if (view_.fell(line::io)) {
            target_data_release_.start(now, view_.target_name(),
                                       "the data lines were driven for {} after I/O went false");
        }
    }
    if (state_.parties.shugart_1610 && !state_.last_req &&
        phase_of(view_.lines) == phase::command) {
        shugart_first_req_.start(now, view_.target_name(), "the command phase had no REQ for {}");
    }
}

void transfer_checker::judge_data_hold() {
    if (!state_.holding_data) {
        return;
    }
    const bool inbound = view_.was(line::io);
    const bool taken = !view_.is(line::req) || (inbound && view_.is(line::ack));
    if (!inbound && !taken && view_.fell(line::ack)) {
        // Letting go of the byte and of ACK too soon is one fault, and the interlock's.
        state_.holding_data = false;
    } else if (taken || view_.data_changed()) {
        state_.holding_data = false;
        data_hold_.require(view_.now, taken, inbound ? view_.target_name() : view_.initiator_name(),
                           inbound ? "the data changed before ACK came"
                                   : "the data changed before REQ went false");
    }
}

void transfer_checker::judge_drivers() {
    const duration now = view_.now;
    if (view_.initiator == nullptr || view_.target == nullptr) {
        return;
    }
    if ((view_.initiator->driven & line::data) == 0) {
        data_release_.meet(now);
    } else if (state_.io_rose && now - *state_.io_rose <= data_release_.max()) {
        // It may not have seen I/O yet, and so may even have put up a new byte.
        data_release_.start(*state_.io_rose, view_.initiator_name(), late_release);
    }
    if ((view_.target->driven & line::data) == 0) {
        target_data_release_.meet(now);
    } else if (state_.turnaround_began) {
        bus_turnaround_.measure(now, now - *state_.turnaround_began, view_.target_name(),
                                "the data lines were driven {} after I/O");
        state_.turnaround_began.reset();
    }
    const bool inbound = view_.is(line::io);
    const line_set target_data = inbound || target_data_release_.running() ? line::data : 0;
    const line_set initiator_data = !inbound || data_release_.running() ? line::data : 0;
    for (const bus_view::device* device = view_.first_moved; device != nullptr;
         device = device->next_moved) {
        const line_set asserted = device->asserted() & ~(line::sel | line::rst);
        if (asserted == 0) {
            continue;
        }
        const line_set allowed =
            (device == view_.target ? line::bsy | line::req | line::phase | target_data : 0) |
            (device == view_.initiator ? line::ack | line::atn | initiator_data : 0);
        signal_source_.require(now, (asserted & ~allowed) == 0, device->name,
                               (asserted & ~allowed & line::data) != 0
                                   ? "it drove the data lines, which are not its own in this phase"
                                   : "it drove a control line that is not its own");
    }
}

// A strobe that is answered in its own instant frees the data lines in that instant too.
duration transfer_checker::data_age(bool may_change) const {
    return view_.now - (may_change && view_.data_changed() ? view_.data_changed_earlier
                                                           : view_.data_changed_at);
}

void transfer_checker::on_req() {
    const duration now = view_.now;
    const std::string_view target = view_.target_name();
    const phase kind = phase_of(view_.lines);
    const bool synchronous = state_.scsi != nullptr && state_.scsi->sync.active();
    const bool answered = view_.rose(line::ack) && !synchronous;
    const line_set lines = answered ? view_.before : view_.lines;
    if (!view_.is(line::sel)) {
        sel_in_transfer_.pass();
    }
    if (state_.phase_began) {
        bus_settle_delay_.measure(now, now - *state_.phase_began, target,
                                  "REQ came {} after C/D, I/O or MSG changed");
        state_.phase_began.reset();
    }
    if (is_inbound(kind)) {
        constexpr const char* what = "REQ came {} after the data";
        const duration setup = data_age(answered);
        state_.holding_data = !view_.is(line::ack);
        if (!synchronous && data_setup().measure(now, setup, target, what) &&
            state_.parties.shugart_1610) {
            shugart_data_setup_.measure(now, setup, target, what);
        }
    }
    shugart_first_req_.meet(now);
    if (state_.parties.shugart_1610 && state_.last_req) {
        shugart_period_.measure(now, now - *state_.last_req, target, "REQ came {} after the last");
    }
    if (state_.scsi != nullptr && state_.parties.wren_iv && state_.last_req && !synchronous) {
        state_.scsi->wren_period.measure(now, now - *state_.last_req, target,
                                         "REQ came {} after the last");
    }
    state_.last_req = now;
    judge_sequence(kind, lines & line::db);
    if (is_inbound(kind)) {
        judge_byte(lines);
    }
}

void transfer_checker::judge_byte(line_set lines) {
    if (state_.scsi == nullptr) {
        return;
    }
    const bool inbound = view_.is(line::io);
    const bool wide =
        is_data(phase_of(view_.lines)) && state_.scsi->messages.is_wide() && view_.sees_high_byte;
    const bool damaged =
        (inbound ? state_.parties.target_parity : state_.parties.initiator_parity) &&
        !state_.scsi->parity.require(view_.now, word_is_sound(lines, wide ? 2 : 1),
                                     inbound ? view_.target_name() : view_.initiator_name(),
                                     "a byte had even parity");
    state_.scsi->messages.on_byte(phase_of(view_.lines), static_cast<std::uint8_t>(lines), damaged);
}

void transfer_checker::on_ack() {
    if (!std::exchange(state_.acknowledged, true) && state_.parties.reselected &&
        state_.scsi != nullptr && view_.initiator != nullptr) {
        state_.scsi->reselection_bsy.require(view_.now, (view_.initiator->driven & line::bsy) == 0,
                                             view_.initiator_name(),
                                             "it still drove BSY at its first ACK");
    }
    if (!view_.is(line::io)) {
        const bool synchronous = state_.scsi != nullptr && state_.scsi->sync.active();
        const bool answered = view_.fell(line::req) && !synchronous;
        state_.holding_data = view_.is(line::req);
        if (!synchronous) {
            data_setup().measure(view_.now, data_age(answered), view_.initiator_name(),
                                 "ACK came {} after the data");
        }
        judge_byte(answered ? view_.before : view_.lines);
    }
}

void transfer_checker::judge_sequence(phase kind, line_set byte) {
    const std::optional<phase> last = std::exchange(state_.last_phase, kind);
    // A 1610-3 has but one message, so a wrong byte in it is a fault of its sequence alone.
    state_.complete = kind == phase::message_in && (byte == 0 || state_.parties.shugart_1610);
    state_.command_bytes += kind == phase::command ? 1 : 0;
    bool kept = true;
    if (last != kind) {
        const bool scsi = state_.scsi != nullptr;
        kept = reserved_phase_.require(
            view_.now,
            !view_.is(line::msg) || kind >= (scsi ? phase::message_out : phase::message_in),
            view_.target_name(),
            scsi ? "REQ came in a reserved phase" : "REQ came in a phase that SASI lacks");
        if (is_data(kind)) {
            kept = phase_sequence_.require(
                view_.now, state_.command_bytes > 0 || state_.parties.reselected,
                view_.target_name(), "a data phase came before any command");
        }
    }
    if (kept && state_.parties.shugart_1610 && !state_.out_of_sequence) {
        constexpr std::size_t cdb_length = 6;
        constexpr line_set reserved_status_bits = 0x1d;
        const bool after_status = last == phase::status || last == phase::message_in;
        if (kind == phase::command) {
            kept = state_.command_bytes <= cdb_length;
        } else if (kind == phase::message_in) {
            kept = last == phase::status && byte == message::command_complete;
        } else {
            kept = state_.command_bytes == cdb_length && !after_status &&
                   (is_data(kind) || (byte & reserved_status_bits) == 0);
        }
        shugart_sequence_.require(view_.now, kept, view_.target_name(),
                                  "a byte broke the order of six command bytes, data, a status "
                                  "with no reserved bit, and message 00h");
    }
    state_.out_of_sequence = state_.out_of_sequence || !kept;
}

}  // namespace platter::scsi::detail
