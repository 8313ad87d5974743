#include <platter/scsi/detail/initiator/agreements.h>

namespace platter::scsi::detail {

void agreements::make_offers(bool again, bool target_may_be_wide, message_outbox& out) {
    const settlement& agreed = settled_[target_];
    if (has_wide_lines && target_may_be_wide && (again || !agreed.width_negotiated)) {
        out.add(width_request(true));
        talks_.owes_offer = options_.sync.has_value();
    } else if (options_.sync && (again || !agreed.negotiated)) {
        out.add(own_terms().message());
    }
}

void agreements::on_run_sent(const std::vector<bytes>& run) {
    talks_.terms_before_run = terms_if_refused(run, terms());
}

void agreements::on_sent(const bytes& message, const bytes& answered) {
    settlement& agreed = settled_[target_];
    const std::uint8_t first = message[0];
    talks_.widths.follow(message, false, agreed.wide, agreed.terms);
    agreed.reset_reported = agreed.reset_reported && first != message::extended;
    if (requested_width(message)) {
        agreed.width_negotiated = true;
    } else if (const auto request = sync_request::from(message)) {
        agreed.negotiated = true;
        talks_.sync.send(*request, agreed.terms);
    } else if (first == message::bus_device_reset) {
        talks_.wide_before_reset = std::exchange(agreed, {}).wide;
    } else if (first == message::message_reject && sync_request::from(answered)) {
        talks_.sync.reject(agreed.terms);
    } else if (first == message::message_parity_error && sync_request::from(answered)) {
        talks_.sync.take_back(agreed.terms);
    }
}

bool agreements::is_run_refused_by(std::uint8_t first) {
    const auto before = std::exchange(talks_.terms_before_run, std::nullopt);
    if (!before || first != message::message_reject) {
        return false;
    }
    settlement& agreed = settled_[target_];
    agreed.wide = std::exchange(talks_.wide_before_reset, std::nullopt).value_or(agreed.wide);
    agreed.terms = *before;
    talks_.sync.withdraw();
    return true;
}

bool agreements::on_received(const bytes& message, message_outbox* replies) {
    sync_request& agreed = settled_[target_].terms;
    if (talks_.sync.has_just_answered()) {
        message[0] == message::message_reject ? talks_.sync.reject(agreed)
                                              : talks_.sync.pass_over(agreed);
    }
    if (replies != nullptr && answer_width(message, *replies)) {
        return true;
    }
    if (const auto request = sync_request::from(message); request && replies != nullptr) {
        replies->add(talks_.sync.receive(*request, sync_limits::from(own_terms()), agreed));
        return true;
    }
    talks_.sync.pass_over(agreed);
    return false;
}

bool agreements::answer_width(const bytes& message, message_outbox& replies) {
    using step = width_negotiation::step;
    settlement& agreed = settled_[target_];
    const step taken = talks_.widths.follow(message, true, agreed.wide, agreed.terms);
    if (taken == step::offer && options_.scsi2) {
        replies.add(width_request(has_wide_lines && message[3] > 0));
    } else if (taken == step::offer || taken == step::too_wide ||
               (taken == step::answer && message[3] > (has_wide_lines ? 1 : 0))) {
        replies.add({message::message_reject});
    } else if (taken != step::none && std::exchange(talks_.owes_offer, false)) {
        replies.add(own_terms().message());
    }
    return taken != step::none && taken != step::refusal;
}

void agreements::pass_over() {
    talks_.terms_before_run.reset();
    talks_.owes_offer = false;
    talks_.widths.pass_over(settled_[target_].wide);
    talks_.sync.pass_over(settled_[target_].terms);
}

void agreements::on_bus_free() {
    if (talks_.sync.awaits_answer()) {
        settled_[target_].negotiated = false;
    }
}

// A reset that only the sense tells of has ended the agreements too, CDC 77738386 §12.5.4.
void agreements::on_good_command(const bytes& cdb, const bytes& data) {
    settlement& agreed = settled_[target_];
    if (cdb.empty() || cdb[0] != opcode::request_sense) {
        agreed.reset_reported = agreed.reset_reported || cdb.empty() || cdb[0] != opcode::inquiry;
    } else if (const auto why = decode_sense(data); why && why->key == sense_key::unit_attention &&
                                                    why->code == sense::was_reset.code &&
                                                    std::exchange(agreed.reset_reported, true)) {
        agreed = {};
        agreed.reset_reported = true;
    }
}

}  // namespace platter::scsi::detail
