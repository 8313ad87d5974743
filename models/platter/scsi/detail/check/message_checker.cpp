#include <platter/scsi/detail/check/message_checker.h>

namespace platter::scsi::detail {

void message_checker::begin(const connection_parties& parties) {
    link_.parties = parties;
    pair_ = &pairs_[parties.ids];
    last_.reset();
    attention_.begin();
    out_.begin();
    in_.begin();
    forms_.begin();
    nexus_.begin(pair_->away, reset_seen_);
    pointers_.begin(nexus_.may_have_had_status());
    negotiation_.begin(pair_->mode);
    parting_.begin();
    rejections_.begin(parties);
}

void message_checker::on_reset() {
    reset_seen_ = true;
    forget(line::db_wide);
}

void message_checker::forget(line_set id) {
    for (auto& [ids, known] : pairs_) {
        if ((ids & id) != 0) {
            known = {{}, {0}};
        }
    }
}

void message_checker::on_request(phase kind) {
    if (last_ != kind) {
        enter(kind);
    } else if (kind == phase::message_out && !attention_.is_held()) {
        out_.retry();
    } else if (kind == phase::message_in && in_.is_between_messages()) {
        attention_.judge_answer(kind);
        judge_obligations(kind);
    }
}

void message_checker::enter(phase kind) {
    if (last_ == phase::message_out) {
        end_message_out(true);
    } else {
        if (kind != phase::message_out) {
            accept_doubtful();
        }
        attention_.judge_answer(kind);
    }
    if (in_.cut_off()) {
        // A parity error may be reported in the middle of a message.
        link_.require_of_target(incomplete_, kind == phase::message_out,
                                "the phase ended within a message");
    }
    if (kind == phase::message_out) {
        attention_.on_message_out_begun();
        out_follows_message_ = last_ == phase::message_in;
        parting_.postpone();
    } else {
        judge_obligations(kind);
    }
    last_ = kind;
}

// What earlier messages demand of the next phase, other than MESSAGE OUT.
void message_checker::judge_obligations(phase kind) {
    parting_.on_bus_kept();
    if (kind == phase::message_in) {
        return;
    }
    rejections_.on_phase(kind);
    parting_.withdraw_farewell();
    negotiation_.on_phase();
    forms_.on_phase(kind);
    attention_.judge_exit(false);
    in_.on_phase();
    nexus_.on_phase();
    pointers_.on_phase(kind);
}

void message_checker::on_byte(phase kind, std::uint8_t byte, bool damaged) {
    if (is_data(kind)) {
        pointers_.on_data();
    } else if (kind == phase::status) {
        rejections_.on_status(byte);
        pointers_.on_status(byte);
    } else if (kind == phase::message_out) {
        out_.on_byte(byte, damaged);
    } else if (kind == phase::message_in) {
        take_byte_in(byte, damaged);
    }
}

void message_checker::take_byte_in(std::uint8_t byte, bool damaged) {
    if (const bytes message = in_.on_byte(byte, damaged); !message.empty()) {
        on_message_in(message);
    }
}

void message_checker::accept_doubtful() {
    for (const std::uint8_t byte : in_.take_doubtful()) {
        take_byte_in(byte, false);
    }
}

void message_checker::end_message_out(bool for_next_phase) {
    const bool opens = nexus_.awaits_initiator();
    const message_out_reader::attempt run = out_.take();
    const std::vector<bytes> messages = split_messages(run.sent);
    if (in_.has_doubtful() && run.sent == bytes{message::message_parity_error}) {
        in_.discard_doubtful();
    } else if (in_.has_doubtful()) {
        // Those messages came before this phase, and so are no answer to it.
        attention_.keep_exit_during([this] { accept_doubtful(); });
        parting_.postpone();
        in_.cut_off();
    }
    rejections_.on_messages_out(messages, opens, out_follows_message_,
                                run.damaged || in_.last_was_damaged());
    attention_.on_message_out_ended(for_next_phase);
    negotiation_.on_run(messages);
    for (const bytes& message : messages) {
        if (link_.require_of_initiator(incomplete_, is_whole(message) || attention_.was_cut_short(),
                                       "ATN went false within a message")) {
            on_message_out(message);
        }
    }
    // A target may give up on messages that it cannot read, or refuse a run of them.
    if (run.damaged) {
        parting_.allow();
    }
    if (messages.size() != 1 &&
        !(opens && messages.size() == 2 && is_sound_identify(messages[0][0]))) {
        parting_.relax();
    }
}

void message_checker::on_message_out(const bytes& message) {
    const std::uint8_t first = message[0];
    forms_.judge_form(message, false);
    judge_scsi2(message, false);
    nexus_.on_message_out(first);
    negotiation_.on_message_out(message);
    if (first == message::abort || first == message::bus_device_reset) {
        parting_.demand();
        parting_.withdraw_farewell();
        if (first == message::bus_device_reset) {
            forget(link_.parties.target_id != 0 ? link_.parties.target_id : link_.parties.ids);
        }
    } else if (link_.parties.scsi2 &&
               (first == message::abort_tag || first == message::clear_queue)) {
        // A target without a queue rejects these instead.
        parting_.allow();
        parting_.withdraw_farewell();
    } else if (first == message::initiator_detected_error) {
        pointers_.on_error_reported();
    } else if (first == message::message_reject || first == message::message_parity_error) {
        on_complaint(first);
    }
}

void message_checker::on_complaint(std::uint8_t first) {
    const std::uint8_t subject = in_.last();
    // §12.5.2 has the target go on after these two are rejected, and reject a stray rejection.
    if (first == message::message_parity_error ||
        (out_follows_message_ && subject != message::disconnect &&
         subject != message::save_data_pointer)) {
        parting_.allow();
    }
    if (out_follows_message_ && !in_.last_was_damaged() && subject == parting_.farewell()) {
        parting_.withdraw_farewell();
    }
    first == message::message_parity_error ? in_.ask_again(out_follows_message_)
                                           : in_.excuse_resend();
}

void message_checker::on_message_in(const bytes& message) {
    const std::uint8_t first = message[0];
    forms_.judge_form(message, true);
    rejections_.on_message_in(message);
    attention_.judge_exit(first == message::message_reject);
    if (negotiation_.is_run_refused_by(first)) {
        parting_.allow();
        parting_.withdraw_farewell();
        in_.excuse_resend();
    }
    judge_scsi2(message, true);
    in_.on_message(message);
    parting_.on_message_in(first);
    nexus_.on_message_in(first);
    negotiation_.on_message_in(message);
    if (first == message::disconnect) {
        nexus_.judge_disconnect();
    }
    pointers_.on_message_in(first);
}

void message_checker::judge_scsi2(const bytes& message, bool by_target) {
    negotiation_.follow_width(message, by_target);
    if (!in_.expects_repeat()) {
        forms_.judge_place(message, by_target, is_wide(), pointers_);
    }
}

bool message_checker::on_bus_free() {
    if (out_.was_unreadable()) {
        return true;
    }
    if (last_ == phase::message_out) {
        end_message_out(false);
    }
    accept_doubtful();
    if (parting_.must_leave()) {
        nexus_.on_demanded_release();
    }
    if (parting_.farewell() == message::disconnect) {
        nexus_.on_disconnection(pointers_.has_had_status());
    }
    return parting_.on_bus_free();
}

}  // namespace platter::scsi::detail
