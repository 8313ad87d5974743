#include <platter/scsi/detail/dialogue.h>

#include <algorithm>
#include <utility>

namespace platter::scsi::detail {

void dialogue::begin_selection(exchange& pointers) {
    const command& order = pointers.order();
    current_ = likely_ = &pointers;
    link_ = {};
    link_.target = order.target;
    link_.talks = order.messages_out ? !order.messages_out->empty() : options_.atn;
    if (order.messages_out) {
        say(*order.messages_out);
    } else if (options_.atn) {
        say({static_cast<std::uint8_t>(code::identify | order.lun |
                                       (options_.disconnect ? code::may_disconnect : 0))});
        if (options_.sync && (order.renegotiate || !agreements_[order.target].negotiated)) {
            say(own_terms().message());
        }
    }
}

void dialogue::begin_reselection(unsigned target, exchange* expected) {
    current_ = nullptr;
    likely_ = expected;
    link_ = {};
    link_.target = target;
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
    if (link_.offer) {
        agreements_[link_.target].negotiated = false;
    }
    link_.starved.reset();
    current_ = likely_ = nullptr;
    return link_.outcome;
}

sync_request dialogue::own_terms() const {
    const sync_terms terms = options_.sync.value_or(sync_terms{});
    return {static_cast<std::uint8_t>((terms.period + sync_request::unit - duration{1}) /
                                      sync_request::unit),
            static_cast<std::uint8_t>(terms.offset)};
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
    const std::size_t count = available(kind);
    return likely_ == nullptr || likely_->order().missteps.empty()
               ? count
               : std::min(count, likely_->bytes_before_misstep(kind));
}

duration dialogue::hold(phase kind) {
    duration delay{};
    bool lost = false;
    change_phase(kind);
    while (const auto planned = likely_ != nullptr ? likely_->take_misstep(kind) : std::nullopt) {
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
    link_.incoming.clear();
    link_.garbled = false;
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
    if (kind <= phase::status) {
        link_.outcome = parting::ended;
        link_.last_in.clear();
        link_.terms_before_run.reset();
        link_.gave_answer = false;
        drop_offer();
    }
}

// An offer that is rejected or passed over leaves them asynchronous, §12.5.4.
void dialogue::drop_offer() {
    if (std::exchange(link_.offer, std::nullopt)) {
        agreements_[link_.target].terms = {};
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
    damaged = damaged && options_.check_parity && link_.talks;
    if (kind < phase::message_out) {
        current_->move(kind, data, count);
        if (damaged && !std::exchange(link_.error_reported, true)) {
            say({code::initiator_detected_error});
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
    }
    return std::exchange(link_.corrupt_next, false);
}

std::uint8_t dialogue::next_message_byte() {
    if (link_.outgoing.empty()) {
        say({code::no_operation});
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
    settlement& agreed = agreements_[link_.target];
    const bytes last_in = std::exchange(link_.last_in, {});
    if (const auto terms = sync_request::from(message)) {
        link_.gave_answer = std::exchange(link_.owes_answer, false);
        link_.earlier_terms = agreed.terms;
        agreed = {true, link_.gave_answer ? *terms : agreed.terms};
        link_.offer = link_.gave_answer ? std::nullopt : terms;
    } else if (is_identify(message[0])) {
        link_.lun = link_.lun.value_or(message[0] & code::lun);
    } else if (message[0] == code::abort) {
        link_.outcome = parting::aborted;
    } else if (message[0] == code::bus_device_reset) {
        link_.outcome = parting::device_reset;
        agreed = {};
    } else if (message[0] == code::message_reject || message[0] == code::message_parity_error) {
        if (last_in == bytes{code::disconnect}) {
            link_.outcome = parting::ended;
        } else if (sync_request::from(last_in) && message[0] == code::message_reject) {
            agreed.terms = {};
        } else if (sync_request::from(last_in)) {
            link_.offer = std::exchange(agreed.terms, link_.earlier_terms);
        }
    }
}

void dialogue::take_message_byte(std::uint8_t byte, bool damaged) {
    if (damaged && !std::exchange(link_.garbled, true)) {
        link_.last_in.clear();
        say({code::message_parity_error});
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
    const std::uint8_t first = message[0];
    link_.last_in = message;
    // A target that refuses a run of messages has obeyed none, and clears the command: §12.1.9.2.
    if (const auto terms = std::exchange(link_.terms_before_run, std::nullopt);
        terms && first == code::message_reject) {
        agreements_[link_.target].terms = *terms;
        link_.offer.reset();
        link_.outcome = parting::ended;
    }
    // A DISCONNECT stands while the target answers what the host said after it.
    if (first == code::disconnect) {
        link_.outcome = parting::disconnected;
    } else if (link_.outcome != parting::disconnected ||
               (first != code::message_reject && first != code::extended)) {
        link_.outcome = parting::ended;
    }
    if (std::exchange(link_.gave_answer, false) && first == code::message_reject) {
        agreements_[link_.target].terms = {};
    }
    if (const auto terms = sync_request::from(message); terms && link_.talks) {
        negotiate(*terms);
        return;
    }
    drop_offer();
    if (is_identify(first) && current_ == nullptr) {
        link_.lun = first & code::lun;
        current_ = likely_ = find_disconnected(link_.target, first & code::lun);
    }
    if (current_ == nullptr) {
        if (first != code::message_reject) {
            say({code::abort});
        }
    } else if (is_identify(first) || first == code::restore_pointers) {
        current_->restore_pointers();
    } else if (first == code::save_data_pointer) {
        current_->save_data_pointer();
    } else if (first != code::command_complete && first != code::disconnect &&
               first != code::message_reject && link_.talks) {
        say({code::message_reject});
    }
}

// §12.5.4
void dialogue::negotiate(const sync_request& terms) {
    if (const auto offer = std::exchange(link_.offer, std::nullopt)) {
        agreements_[link_.target].terms = terms;
        if (!terms.within(*offer)) {
            say({code::message_reject});
        }
        return;
    }
    const sync_request own = own_terms();
    link_.owes_answer = true;
    say(sync_request{std::max(own.factor, terms.factor), std::min(own.offset, terms.offset)}
            .message());
}

}  // namespace platter::scsi::detail
