#include <platter/scsi/detail/initiator/dialogue.h>

#include <algorithm>
#include <utility>

namespace platter::scsi::detail {

void dialogue::begin_selection(exchange& pointers) {
    const command& order = pointers.order();
    current_ = likely_ = &pointers;
    link_ = {};
    link_.target = order.target;
    tell(&observer::on_call, order.target, false);
    link_.talks = order.messages_out ? !order.messages_out->empty() : options_.atn;
    if (order.messages_out) {
        say(*order.messages_out);
    } else if (options_.atn) {
        say({static_cast<std::uint8_t>(
            message::identify | order.lun |
            (options_.disconnect ? message::identify_may_disconnect : 0))});
        if (pointers.tag) {
            say({static_cast<std::uint8_t>(message::simple_tag + static_cast<int>(*order.tag)),
                 *pointers.tag});
        }
        make_offers(order);
    }
}

bool dialogue::will_tag(const command& order) const {
    return order.tag && options_.scsi2 && options_.atn && !order.messages_out &&
           !scsi1_targets[order.target] && !agreements_[order.target].refuses_tags;
}

void dialogue::make_offers(const command& order) {
    const settlement& agreed = agreements_[order.target];
    if (has_wide_lines && !scsi1_targets[order.target] &&
        (order.renegotiate || !agreed.width_negotiated)) {
        say(width_request(true));
        link_.owes_offer = options_.sync.has_value();
    } else if (options_.sync && (order.renegotiate || !agreed.negotiated)) {
        say(own_terms().message());
    }
}

void dialogue::begin_reselection(unsigned target, exchange* expected) {
    current_ = nullptr;
    likely_ = expected;
    link_ = {};
    link_.target = target;
    tell(&observer::on_call, target, true);
    link_.talks = true;
    if (const auto planned = expected != nullptr
                                 ? expected->take_misstep(misstep::kind::attention_at_reselection)
                                 : std::nullopt) {
        say(planned->messages);
    }
}

dialogue::parting dialogue::end() {
    // A target that gives up after a retry has read none of the messages.
    if (link_.last == phase::message_out && !(link_.resending && link_.run_corrupted)) {
        change_phase(phase::reserved_in);
    }
    if (link_.sync.awaits_answer()) {
        agreements_[link_.target].negotiated = false;
    }
    if (current_ != nullptr && current_->outcome().status == 0) {
        watch_for_reset(*current_);
    }
    tell(&observer::on_end);
    link_.starved.reset();
    current_ = likely_ = nullptr;
    return link_.outcome;
}

// A reset that only the sense tells of has ended the agreements too, §12.5.4.
void dialogue::watch_for_reset(exchange& ended) {
    const bytes& cdb = ended.order().cdb;
    const bytes& data = ended.outcome().data_in;
    settlement& agreed = agreements_[link_.target];
    if (cdb.empty() || cdb[0] != opcode::request_sense) {
        agreed.reset_reported = agreed.reset_reported || cdb.empty() || cdb[0] != opcode::inquiry;
    } else if (const auto why = decode_sense(data); why && why->key == sense_key::unit_attention &&
                                                    why->code == sense::was_reset.code &&
                                                    std::exchange(agreed.reset_reported, true)) {
        agreed = {};
        agreed.reset_reported = true;
    }
}

sync_request dialogue::own_terms() const {
    return sync_request::of(options_.sync.value_or(sync_terms{}));
}

void dialogue::say(const bytes& message) {
    link_.outgoing.insert(link_.outgoing.end(), message.begin(), message.end());
}

std::size_t dialogue::available(phase kind) const {
    if (kind == phase::message_out && !link_.talks) {
        return 0;
    }
    if (current_ == nullptr) {
        constexpr std::size_t any_number = 1 << 20;
        return kind >= phase::message_out ? any_number : 0;
    }
    return current_->room(kind);
}

std::size_t dialogue::room(phase kind) const {
    const unsigned halve = width(kind) - 1;
    const std::size_t count = (available(kind) + halve) >> halve;
    return likely_ == nullptr || likely_->order().missteps.empty()
               ? count
               : std::min(count, likely_->bytes_before_misstep(kind) >> halve);
}

duration dialogue::hold(phase kind) {
    duration delay{};
    bool lost = false;
    change_phase(kind);
    if (kind == phase::command && std::exchange(link_.awaits_link, false)) {
        current_ = likely_ = next_linked(link_.target, link_.lun.value_or(0));
        if (current_ != nullptr) {
            current_->tag = link_.tag;
        }
    }
    while (const auto planned =
               likely_ != nullptr ? likely_->take_misstep(kind, width(kind)) : std::nullopt) {
        switch (planned->what) {
            case misstep::kind::attention: say(planned->messages); break;
            case misstep::kind::stall: delay += planned->length; break;
            case misstep::kind::bad_parity: link_.corrupt_next = true; break;
            case misstep::kind::reset: reset_bus(); [[fallthrough]];
            default: lost = true;
        }
    }
    if (available(kind) == 0) {
        link_.starved = kind;
    }
    return lost || link_.starved ? never : delay;
}

// A target shows that it has taken the messages by going to another phase, §12.1.9.2.
void dialogue::change_phase(phase kind) {
    const phase left = std::exchange(link_.last, kind);
    if (left == kind) {
        return;
    }
    if (kind != phase::reserved_in) {
        tell(&observer::on_phase, kind);
    }
    link_.incoming.clear();
    link_.garbled = false;
    link_.residue_due = left == phase::data_in || (link_.residue_due && kind >= phase::message_out);
    if (left == phase::message_out) {
        const auto end = link_.outgoing.begin() + static_cast<std::ptrdiff_t>(link_.sent);
        const bytes taken(link_.outgoing.begin(), end);
        link_.outgoing.erase(link_.outgoing.begin(), end);
        link_.sent = 0;
        link_.error_reported = false;
        const std::vector<bytes> messages = split_messages(taken);
        link_.terms_before_run = terms_if_refused(messages, agreement());
        for (const bytes& message : messages) {
            note_sent(message);
        }
    }
    if (kind == phase::command && current_ != nullptr) {
        // A target may pass over ATN, and then has had no IDENTIFY.
        current_->outcome().lun = link_.lun;
    }
    if (kind <= phase::status) {
        link_.outcome = parting::ended;
        link_.last_in.clear();
        link_.terms_before_run.reset();
        link_.tag_in_doubt = link_.owes_offer = false;
        link_.unsettled_bytes.reset();
        link_.widths.pass_over(agreements_[link_.target].wide);
        link_.sync.pass_over(agreements_[link_.target].terms);
    }
}

bool dialogue::move(phase kind, std::uint8_t* data, std::size_t count, bool damaged) {
    if (count == 0) {
        return false;
    }
    if (kind != link_.last) {
        change_phase(kind);
    }
    moved_ += count;
    if (damaged && options_.check_parity && !link_.talks && current_ != nullptr) {
        current_->outcome().unreported_parity_error = true;
    }
    damaged = damaged && options_.check_parity && link_.talks;
    if (kind < phase::message_out) {
        current_->move(kind, data, count);
        if (damaged && !std::exchange(link_.error_reported, true)) {
            say({message::initiator_detected_error});
        }
        return std::exchange(link_.corrupt_next, false);
    }
    for (std::size_t i = 0; i < count; ++i) {
        if (kind == phase::message_out) {
            data[i] = next_message_byte();
        } else {
            take_message_byte(data[i], damaged);
        }
        if (likely_ != nullptr) {
            likely_->move(kind, data + i, 1);
        }
        if (link_.unsettled_bytes && kind == phase::message_in) {
            ++*link_.unsettled_bytes;
        }
        if (std::exchange(link_.link_ended, false)) {
            link_.awaits_link = true;
            link_.lun = current_->order().lun;
            likely_ = nullptr;
            end_linked(*std::exchange(current_, nullptr));
        }
    }
    return std::exchange(link_.corrupt_next, false);
}

std::uint8_t dialogue::next_message_byte() {
    if (link_.outgoing.empty()) {
        say({message::no_operation});
    }
    // A request after the last byte asks for all of them again.
    if (link_.sent % link_.outgoing.size() == 0) {
        link_.resending = std::exchange(link_.sent, 0) > 0;
        link_.run_corrupted = false;
    }
    link_.run_corrupted = link_.run_corrupted || link_.corrupt_next;
    return link_.outgoing[link_.sent++];
}

void dialogue::note_sent(const bytes& message) {
    tell(&observer::on_message, message, false);
    settlement& agreed = agreements_[link_.target];
    const bytes last_in = std::exchange(link_.last_in, {});
    link_.widths.follow(message, false, agreed.wide, agreed.terms);
    link_.tag_in_doubt = is_queue_tag(message);
    agreed.reset_reported = agreed.reset_reported && message[0] != message::extended;
    if (requested_width(message)) {
        agreed.width_negotiated = true;
    } else if (is_queue_tag(message)) {
        link_.tag = message[1];
    } else if (message[0] == message::abort_tag) {
        link_.before_abort = std::exchange(link_.outcome, parting::tag_aborted);
    } else if (const auto terms = sync_request::from(message)) {
        agreed.negotiated = true;
        link_.sync.send(*terms, agreed.terms);
    } else if (is_identify(message[0])) {
        link_.lun = link_.lun.value_or(message[0] & message::identify_lun);
    } else if (message[0] == message::abort || message[0] == message::clear_queue) {
        link_.before_abort = std::exchange(link_.outcome, parting::aborted);
    } else if (message[0] == message::bus_device_reset) {
        link_.outcome = parting::device_reset;
        link_.before_reset = std::exchange(agreed, {});
    } else if (message[0] == message::message_reject ||
               message[0] == message::message_parity_error) {
        if (last_in == bytes{message::disconnect}) {
            link_.outcome = parting::ended;
        } else if (sync_request::from(last_in) && message[0] == message::message_reject) {
            link_.sync.reject(agreed.terms);
        } else if (sync_request::from(last_in)) {
            link_.sync.take_back(agreed.terms);
        }
    }
}

void dialogue::take_message_byte(std::uint8_t byte, bool damaged) {
    if (damaged && !std::exchange(link_.garbled, true)) {
        link_.last_in.clear();
        say({message::message_parity_error});
    }
    if (link_.garbled) {
        return;
    }
    link_.incoming.push_back(byte);
    if (is_whole(link_.incoming)) {
        obey(std::exchange(link_.incoming, {}));
    }
}

void dialogue::obey(const bytes& message) {
    tell(&observer::on_message, message, true);
    const std::uint8_t first = message[0];
    link_.last_in = message;
    // A target with no queue rejects ABORT TAG and CLEAR QUEUE.
    if (const auto before = std::exchange(link_.before_abort, std::nullopt);
        before && first == message::message_reject) {
        link_.outcome = *before;
    }
    // A target that refuses a run of messages has obeyed none, and clears the command: §12.1.9.2.
    if (const auto terms = std::exchange(link_.terms_before_run, std::nullopt);
        terms && first == message::message_reject) {
        if (const auto before = std::exchange(link_.before_reset, std::nullopt)) {
            agreements_[link_.target].wide = before->wide;
        }
        agreements_[link_.target].terms = *terms;
        link_.sync.withdraw();
        link_.outcome = parting::ended;
    }
    // A DISCONNECT stands while the target answers what the host said after it.
    if (first == message::disconnect) {
        link_.outcome = parting::disconnected;
    } else if (link_.outcome != parting::disconnected ||
               (first != message::message_reject && first != message::extended)) {
        link_.outcome = parting::ended;
    }
    if (sync_request& terms = agreements_[link_.target].terms; link_.sync.has_just_answered()) {
        first == message::message_reject ? link_.sync.reject(terms) : link_.sync.pass_over(terms);
    }
    if (std::exchange(link_.tag_in_doubt, false) && first == message::message_reject &&
        current_ != nullptr) {
        agreements_[link_.target].refuses_tags = true;
        current_->tag = link_.tag = std::nullopt;
    }
    if (link_.talks && obey_width(message)) {
        return;
    }
    if (const auto terms = sync_request::from(message); terms && link_.talks) {
        say(link_.sync.receive(*terms, sync_limits::from(own_terms()),
                               agreements_[link_.target].terms));
        return;
    }
    link_.sync.pass_over(agreements_[link_.target].terms);
    if (is_identify(first) && current_ == nullptr) {
        link_.lun = first & message::identify_lun;
        current_ = likely_ =
            find_disconnected(link_.target, first & message::identify_lun, std::nullopt);
        link_.unsettled_bytes = 0;
    }
    if (obey_scsi2(message)) {
        return;
    }
    if (current_ == nullptr) {
        if (first != message::message_reject) {
            say({message::abort});
        }
    } else if (is_identify(first) || first == message::restore_pointers) {
        current_->restore_pointers();
    } else if (first == message::save_data_pointer) {
        current_->save_data_pointer();
    } else if (first != message::command_complete && first != message::disconnect &&
               first != message::message_reject && link_.talks) {
        say({message::message_reject});
    }
}

bool dialogue::obey_width(const bytes& message) {
    using step = width_negotiation::step;
    settlement& agreed = agreements_[link_.target];
    const step taken = link_.widths.follow(message, true, agreed.wide, agreed.terms);
    if (taken == step::offer && options_.scsi2) {
        say(width_request(has_wide_lines && message[3] > 0));
    } else if (taken == step::offer || taken == step::too_wide ||
               (taken == step::answer && message[3] > (has_wide_lines ? 1 : 0))) {
        say({message::message_reject});
    } else if (taken != step::none && std::exchange(link_.owes_offer, false)) {
        say(own_terms().message());
    }
    return taken != step::none && taken != step::refusal;
}

bool dialogue::obey_scsi2(const bytes& message) {
    const std::uint8_t first = message[0];
    if (current_ == nullptr) {
        return false;
    }
    if (first == message::simple_tag && link_.unsettled_bytes) {
        link_.tag = message[1];
        exchange* const named = find_disconnected(link_.target, *link_.lun, link_.tag);
        exchange elsewhere({});
        current_->hand_over_messages(*link_.unsettled_bytes, named != nullptr ? *named : elsewhere);
        current_ = likely_ = named;
        if (named == nullptr) {
            say({message::abort_tag});
        } else {
            named->restore_pointers();
        }
    } else if (first == message::ignore_wide_residue && message[1] == 1 &&
               agreements_[link_.target].wide) {
        if (std::exchange(link_.residue_due, false)) {
            current_->drop_residue();
        }
    } else if (is_linked_complete(first) && !current_->order().cdb.empty() &&
               (current_->order().cdb.back() & 1) != 0) {
        link_.link_ended = true;
    } else {
        return false;
    }
    return true;
}

}  // namespace platter::scsi::detail
