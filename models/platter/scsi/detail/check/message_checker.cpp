#include <platter/scsi/detail/check/message_checker.h>

namespace platter::scsi::detail {

void message_checker::begin(const connection_parties& parties) {
    link_ = {};
    link_.parties = parties;
    rejections_.begin(parties);
    link_.attention_seen = link_.attention_due = parties.attention;
    link_.may_disconnect = parties.reselected;
    pair_ = &pairs_[parties.ids];
    std::optional<unsigned>& count = pair_->disconnections;
    if (!count && (reset_seen_ || !(parties.reselected || view_.joined_late))) {
        count = 0;
    }
    if (count == 0U) {
        pair_->luns = 0;
        pair_->left_after_status = false;
    }
    link_.status_seen = parties.reselected && (pair_->luns == 0 || pair_->left_after_status);
    if (parties.reselected && count &&
        check(unexpected_reselection_, *count > 0, true,
              "it reselected an initiator that it had not disconnected from")) {
        --*count;
    }
}

void message_checker::on_reset() {
    reset_seen_ = true;
    forget(line::db_wide);
}

void message_checker::forget(line_set id) {
    for (auto& [ids, known] : pairs_) {
        if ((ids & id) != 0) {
            known = {{}, 0};
        }
    }
}

void message_checker::on_change() {
    link_.attention_seen = link_.attention_seen || view_.is(line::atn);
    if (view_.rose(line::ack)) {
        link_.attention_due = view_.is(line::atn);
    }
    if (view_.fell(line::atn) && link_.last == phase::message_out) {
        // Between two handshakes, it has ended the message after all.
        link_.attention_due = link_.attention_due && view_.is(line::req);
        check(attention_negation_, !view_.stays(line::ack), false,
              "ATN went false while ACK was true");
    }
}

void message_checker::on_request(phase kind) {
    if (link_.last != kind) {
        enter(kind);
    } else if (kind == phase::message_out && !link_.attention_due) {
        link_.earlier_run = std::exchange(link_.run, {});
        link_.earlier_run_damaged = std::exchange(link_.run_damaged, false);
    } else if (kind == phase::message_in && link_.incoming.empty() && link_.doubtful.empty()) {
        judge_attention(kind);
        judge_obligations(kind);
    }
}

void message_checker::take_message_byte(std::uint8_t byte) {
    link_.incoming.push_back(byte);
    if (is_whole(link_.incoming)) {
        on_message_in(std::exchange(link_.incoming, {}));
    }
}

void message_checker::accept_doubtful() {
    for (const std::uint8_t byte : std::exchange(link_.doubtful, {})) {
        take_message_byte(byte);
    }
}

void message_checker::note_lun(std::uint8_t identify) {
    link_.lun = link_.lun == 0xff ? 1U << (identify & message::identify_lun) : link_.lun;
}

void message_checker::enter(phase kind) {
    if (kind != phase::message_out && link_.last != phase::message_out) {
        accept_doubtful();
    }
    if (link_.last == phase::message_out) {
        link_.cut_short = link_.attention_due;
        end_message_out();
    } else {
        judge_attention(kind);
    }
    if (!link_.incoming.empty()) {
        // A parity error may be reported in the middle of a message.
        check(incomplete_, kind == phase::message_out, true, "the phase ended within a message");
        link_.last_in = std::exchange(link_.incoming, {});
    }
    if (kind == phase::message_out) {
        check(out_phase_, link_.attention_seen, true, "MESSAGE OUT came with no ATN");
        link_.run_follows_message = link_.last == phase::message_in;
        link_.must_leave = link_.may_leave = false;
    } else {
        judge_obligations(kind);
    }
    link_.last = kind;
}

void message_checker::judge_attention(phase kind) {
    const bool talks = link_.parties.attention || link_.parties.reselected;
    if (link_.parties.wren_iv && talks && link_.attention_due && view_.is(line::atn)) {
        check(wren_attention_, kind == phase::message_out, true,
              "it went on to another phase or message, and left ATN unanswered");
    }
}

// What earlier messages demand of the next phase, other than MESSAGE OUT.
void message_checker::judge_obligations(phase kind) {
    if (std::exchange(link_.must_leave, false)) {
        check(bus_free_after_message_, false, true,
              "it kept the bus after a message that frees it");
    }
    link_.may_leave = false;
    if (kind == phase::message_in) {
        return;
    }
    rejections_.on_phase(kind);
    link_.parting.reset();
    link_.terms_before_run.reset();
    refuse_offer();
    link_.just_agreed = false;
    link_.widths.pass_over(pair_->wide);
    link_.after_identify = false;
    link_.after_data_in = kind == phase::data_in;
    if (std::exchange(link_.cut_short, false)) {
        check(out_length_, false, true, "it left MESSAGE OUT while ATN was still true");
    }
    if (std::exchange(link_.resend_due, false)) {
        check(resend_, false, true, "it did not send the message again");
    }
    if (link_.parties.reselected && !std::exchange(link_.identified, true)) {
        check(reselection_identify_, false, true, "a phase came before IDENTIFY");
    }
    if (kind != phase::status && std::exchange(link_.error_reported, false)) {
        check(restore_pointers_, false, true, "it went on without RESTORE POINTERS");
    }
}

void message_checker::on_byte(phase kind, std::uint8_t byte, bool damaged) {
    if (is_data(kind)) {
        link_.unsaved_data = true;
    } else if (kind == phase::status) {
        link_.status_seen = true;
        link_.status = byte;
        rejections_.on_status(byte);
        if (std::exchange(link_.error_reported, false)) {
            check(restore_pointers_, (byte & status::check_condition) != 0, true,
                  "it went on without RESTORE POINTERS or CHECK CONDITION");
        }
    } else if (kind == phase::message_out) {
        const std::size_t place = link_.run.size();
        link_.run.push_back(byte);
        link_.run_damaged = link_.run_damaged || damaged;
        if (!link_.earlier_run.empty() &&
            !check(retry_,
                   place < link_.earlier_run.size() &&
                       (link_.earlier_run[place] == byte || link_.earlier_run_damaged || damaged) &&
                       view_.is(line::atn) == (place + 1 < link_.earlier_run.size()),
                   false, "the message bytes, or ATN, differ from those sent before")) {
            link_.earlier_run.clear();
        }
    } else if (kind == phase::message_in && (damaged || !link_.doubtful.empty())) {
        link_.doubtful.insert(link_.doubtful.end(), link_.incoming.begin(), link_.incoming.end());
        link_.doubtful.push_back(byte);
        link_.incoming.clear();
    } else if (kind == phase::message_in) {
        take_message_byte(byte);
    }
}

void message_checker::end_message_out() {
    const bool opens = !link_.any_message_out && !link_.parties.reselected;
    const std::vector<bytes> messages = split_messages(std::exchange(link_.run, {}));
    if (!link_.doubtful.empty() &&
        messages == std::vector<bytes>{{message::message_parity_error}}) {
        link_.last_in = std::exchange(link_.doubtful, {});
        link_.last_in_damaged = true;
    } else if (!link_.doubtful.empty()) {
        const bool cut_short = std::exchange(link_.cut_short, false);
        accept_doubtful();
        link_.cut_short = cut_short;
        link_.must_leave = link_.may_leave = false;
        link_.last_in = link_.incoming.empty() ? link_.last_in : std::exchange(link_.incoming, {});
    }
    rejections_.on_messages_out(messages, opens, link_.run_follows_message,
                                link_.run_damaged || link_.last_in_damaged);
    link_.earlier_run.clear();
    link_.attention_seen = view_.is(line::atn);
    link_.terms_before_run = terms_if_refused(messages, pair_->terms);
    link_.wide_before_run = pair_->wide;
    if (!link_.cut_short) {
        out_length_.pass();
    }
    for (const bytes& message : messages) {
        if (check(incomplete_, is_whole(message) || link_.cut_short, false,
                  "ATN went false within a message")) {
            on_message_out(message);
        }
    }
    // A target may give up on messages that it cannot read, or refuse a run of them.
    link_.may_leave = link_.may_leave || std::exchange(link_.run_damaged, false);
    link_.must_leave =
        link_.must_leave && (messages.size() == 1 ||
                             (opens && messages.size() == 2 && is_sound_identify(messages[0][0])));
}

void message_checker::on_message_out(const bytes& message) {
    const std::uint8_t first = message[0];
    judge_form(message, false);
    judge_scsi2(message, false);
    if (!std::exchange(link_.any_message_out, true) && !link_.parties.reselected &&
        link_.parties.attention) {
        check(first_message_,
              is_identify(first) || first == message::abort || first == message::bus_device_reset,
              false, "the first message was not IDENTIFY, ABORT or BUS DEVICE RESET");
    }
    if (const auto terms = sync_request::from(message)) {
        negotiate(*terms, false);
    } else if (is_identify(first)) {
        if (!link_.parties.reselected) {
            note_lun(first);
        }
        link_.may_disconnect =
            link_.may_disconnect || (first & message::identify_may_disconnect) != 0;
    } else if (first == message::abort || first == message::bus_device_reset) {
        link_.may_leave = link_.must_leave = true;
        link_.aborted = first == message::abort && link_.lun != 0xff;
        link_.parting.reset();
        if (first == message::bus_device_reset) {
            forget(link_.parties.target_id != 0 ? link_.parties.target_id : link_.parties.ids);
        }
    } else if (link_.parties.scsi2 &&
               (first == message::abort_tag || first == message::clear_queue)) {
        // A target without a queue rejects these instead.
        link_.may_leave = true;
        link_.parting.reset();
    } else if (first == message::initiator_detected_error) {
        link_.error_reported = true;
    } else if (first == message::message_reject || first == message::message_parity_error) {
        // §12.5.2 has the target go on after these two are rejected, and reject a stray rejection.
        link_.may_leave = link_.may_leave || first == message::message_parity_error ||
                          (link_.run_follows_message && link_.last_in[0] != message::disconnect &&
                           link_.last_in[0] != message::save_data_pointer);
        if (link_.run_follows_message && !link_.last_in_damaged &&
            link_.last_in[0] == link_.parting) {
            link_.parting.reset();
        }
        if (link_.just_agreed) {
            const bool resent = first == message::message_parity_error;
            link_.offer =
                std::exchange(pair_->terms, resent ? link_.earlier_terms : sync_request{});
            link_.offered_by_target = false;
        }
        link_.resend_due = first == message::message_parity_error &&
                           check(parity_error_, link_.run_follows_message, false,
                                 "MESSAGE PARITY ERROR did not follow a MESSAGE IN phase");
    }
}

void message_checker::on_message_in(const bytes& message) {
    const std::uint8_t first = message[0];
    judge_form(message, true);
    rejections_.on_message_in(message);
    if (std::exchange(link_.cut_short, false)) {
        check(out_length_, first == message::message_reject, true,
              "it left MESSAGE OUT while ATN was still true");
    }
    // A target that refuses a run of messages has obeyed none, and may free the bus.
    if (const auto terms = std::exchange(link_.terms_before_run, std::nullopt);
        terms && first == message::message_reject) {
        pair_->terms = *terms;
        link_.offer.reset();
        pair_->wide = link_.wide_before_run;
        link_.may_leave = true;
        link_.resend_due = false;
        link_.parting.reset();
    }
    judge_scsi2(message, true);
    if (std::exchange(link_.resend_due, false)) {
        const bytes& before = link_.last_in;
        check(resend_,
              link_.last_in_damaged || (before.size() <= message.size() &&
                                        std::equal(before.begin(), before.end(), message.begin())),
              true, "it sent another message, not the same");
    }
    link_.last_in_damaged = false;
    link_.last_in = message;
    if (std::exchange(link_.just_agreed, false) && first == message::message_reject &&
        link_.offered_by_target) {
        pair_->terms = {};
    }
    const bool answers = first == message::message_reject || first == message::extended;
    if (!answers) {
        link_.parting = first == message::command_complete || first == message::disconnect
                            ? std::optional(first)
                            : std::nullopt;
    }
    if (link_.parties.reselected && !answers && !std::exchange(link_.identified, true)) {
        check(reselection_identify_, is_identify(first), true,
              "the first message was not IDENTIFY");
        if (is_identify(first) && pair_->luns != 0) {
            note_lun(first);
            check(unexpected_reselection_, (pair_->luns & link_.lun) != 0, true,
                  "its IDENTIFY named a LUN that had not disconnected");
        }
    }
    if (const auto terms = sync_request::from(message)) {
        negotiate(*terms, true);
        return;
    }
    if (!requested_width(message)) {
        refuse_offer();
    }
    if (link_.error_reported &&
        (first == message::save_data_pointer ||
         (first == message::command_complete && (link_.status & status::check_condition) == 0))) {
        link_.error_reported =
            check(restore_pointers_, false, true, "it went on without RESTORE POINTERS");
    }
    if (first == message::command_complete) {
        check(status_before_complete_, link_.status_seen, true,
              "COMMAND COMPLETE came with no status");
        link_.must_leave = true;
    } else if (first == message::disconnect) {
        check(disconnect_privilege_, link_.may_disconnect && link_.parties.has_both_ids(), true,
              "it sent DISCONNECT to an initiator that had not allowed it");
        check(save_data_pointer_, !link_.unsaved_data || link_.error_reported, true,
              "DISCONNECT came after data, with no SAVE DATA POINTER");
        link_.must_leave = true;
    } else if (first == message::save_data_pointer) {
        link_.unsaved_data = false;
    } else if (first == message::restore_pointers) {
        link_.unsaved_data = false;
        if (std::exchange(link_.error_reported, false)) {
            restore_pointers_.pass();
        }
    } else if (first == message::message_reject) {
        link_.error_reported = false;
    }
}

void message_checker::judge_scsi2(const bytes& message, bool by_target) {
    using step = width_negotiation::step;
    if (!scsi2_) {
        return;
    }
    const std::uint8_t first = message[0];
    const step taken = link_.widths.follow(message, by_target, pair_->wide, pair_->terms);
    if (taken == step::answer || taken == step::too_wide) {
        check(scsi2_->wide_negotiation, taken == step::answer, by_target,
              "its answer was wider than the offer");
    }
    // A message that is sent again has been judged.
    if (!link_.parties.scsi2 || (link_.resend_due && !link_.last_in_damaged)) {
        return;
    }
    if (is_queue_tag(message)) {
        check(scsi2_->queue_tag,
              link_.after_identify && (!by_target || first == message::simple_tag), by_target,
              "the queue tag did not follow IDENTIFY, or a target's was not a simple one");
    } else if (first == message::ignore_wide_residue && by_target) {
        check(scsi2_->wide_residue, link_.after_data_in && pair_->wide && message[1] == 1, true,
              "IGNORE WIDE RESIDUE did not follow wide DATA IN, or did not name one byte");
    } else if (is_linked_complete(first) && by_target) {
        constexpr std::uint8_t intermediate = 0x10;
        constexpr std::uint8_t condition_met = 0x04;
        check(scsi2_->linked_status, (link_.status & ~condition_met) == intermediate, true,
              "LINKED COMMAND COMPLETE came with no intermediate status");
        link_.status_seen = link_.unsaved_data = false;
    }
    // After a reselection, the target may answer ATN between IDENTIFY and its tag.
    if (by_target || !link_.parties.reselected) {
        link_.after_identify =
            is_identify(first) ||
            (link_.after_identify && link_.parties.reselected && !is_queue_tag(message));
    }
    link_.after_data_in = link_.after_data_in && !by_target;
}

void message_checker::judge_form(const bytes& message, bool by_target) {
    const std::uint8_t first = message[0];
    if (is_identify(first)) {
        const unsigned reserved =
            message::identify_reserved | (by_target ? message::identify_may_disconnect : 0);
        check(identify_bits_, (first & reserved) == 0, by_target,
              "IDENTIFY had a bit set that must be zero");
        return;
    }
    const bool only_in = first == message::command_complete ||
                         first == message::save_data_pointer ||
                         first == message::restore_pointers || first == message::disconnect;
    const bool only_out = first == message::initiator_detected_error || first == message::abort ||
                          first == message::no_operation ||
                          first == message::message_parity_error ||
                          first == message::bus_device_reset;
    const bool scsi2_in = is_linked_complete(first) || first == message::ignore_wide_residue;
    const bool scsi2_out = first == message::abort_tag || first == message::clear_queue;
    const bool wrong_way = by_target ? only_out || (link_.parties.scsi2 && scsi2_out)
                                     : only_in || (link_.parties.scsi2 && scsi2_in);
    check(direction_, !wrong_way, by_target, "it sent a message that only the other side may send");
}

// An offer that is rejected or passed over leaves them asynchronous, §12.5.4.
void message_checker::refuse_offer() {
    if (std::exchange(link_.offer, std::nullopt)) {
        pair_->terms = {};
    }
}

void message_checker::negotiate(const sync_request& terms, bool by_target) {
    const bool answers = link_.offer && link_.offered_by_target != by_target;
    if (by_target && link_.parties.wren_iv) {
        const bool listed =
            terms.factor == 75 || terms.factor == 88 || terms.factor == 100 || terms.factor == 113;
        check(wren_terms_, answers && (terms.offset == 0 || (terms.offset == 1 && listed)), true,
              "it offered terms that a WREN IV does not have, or made the first offer");
    }
    if (answers) {
        check(negotiation_, terms.within(*link_.offer), by_target,
              "its answer was faster or deeper than the offer");
        pair_->terms = terms;
        link_.offer.reset();
        link_.just_agreed = true;
        return;
    }
    check(negotiation_, link_.parties.has_both_ids(), by_target,
          "it negotiated after a selection that had only one ID");
    link_.earlier_terms = pair_->terms;
    link_.offer = terms;
    link_.offered_by_target = by_target;
}

bool message_checker::on_bus_free() {
    // A target that gives up after a retry has read none of the messages.
    if (link_.run_damaged && !link_.earlier_run.empty()) {
        return true;
    }
    if (link_.last == phase::message_out) {
        end_message_out();
    }
    accept_doubtful();
    if (link_.must_leave && link_.aborted && pair_->luns == link_.lun) {
        pair_->disconnections = 0;
    }
    if (link_.must_leave) {
        bus_free_after_message_.pass();
    }
    if (link_.parting == message::disconnect && pair_->disconnections) {
        ++*pair_->disconnections;
        pair_->luns |= link_.lun;
        pair_->left_after_status = pair_->left_after_status || link_.status_seen;
    }
    return link_.may_leave || link_.parting;
}

}  // namespace platter::scsi::detail
