#include <platter/scsi/detail/target/protocol_engine.h>

// A target's side of the message system, CDC 77738386 §12.1.9 and §12.5.
namespace platter::scsi::detail {

protocol_engine::answer protocol_engine::heed_attention(context before) {
    if (!attention()) {
        return answer::accepted;
    }
    think(&bus_timing::to_message);
    return take_messages(before);
}

// §12.2.1 lets ATN go false after the last ACK too, so it is looked at only when REQ is due.
bool protocol_engine::attention_lasts() {
    if (!attention()) {
        return false;
    }
    link_.pause(std::max(command_pace_.req_delay, command_pace_.period));
    return link_.port().attention_now();
}

bytes protocol_engine::receive_messages() {
    // Longer than IDENTIFY and the longest extended message, in case ATN is stuck.
    constexpr std::size_t most_bytes = 260;
    for (unsigned tries = 0; tries < 2; ++tries) {
        bytes run;
        bool sound = true;
        target_pace pace = command_pace_;
        do {
            sound = transfer(phase::message_out, &run.emplace_back(), 1, pace) && sound;
            pace.req_delay = 0ns;
            if (run.size() == most_bytes) {
                throw connection_dropped{sense::illegal_messages};
            }
        } while (attention_lasts());
        if (sound) {
            return run;
        }
        think(&bus_timing::to_message);
    }
    throw connection_dropped{sense::parity_error};
}

protocol_engine::answer protocol_engine::take_messages(context before) {
    // An initiator that answers every message with another gets no end otherwise.
    constexpr unsigned deepest = 8;
    if (++connection_.message_depth > deepest) {
        throw connection_dropped{sense::message_error};
    }
    const std::vector<bytes> messages = split_messages(receive_messages());
    const answer reply =
        is_scsi2() ? obey_scsi2_run(messages, before) : obey_scsi1_run(messages, before);
    --connection_.message_depth;
    return reply;
}

protocol_engine::answer protocol_engine::obey_scsi1_run(const std::vector<bytes>& messages,
                                                        context before) {
    if (messages.size() > 1 && (before != context::selection || !is_legal_run(messages))) {
        think(&bus_timing::to_message);
        std::uint8_t refusal = message::message_reject;
        transfer(phase::message_in, &refusal, 1, command_pace_);
        agreed().terms = terms_if_refused(messages, agreed().terms).value_or(agreed().terms);
        device_.abort(connection_.initiator, std::nullopt);
        throw connection_dropped{sense::illegal_messages};
    }
    answer reply = answer::accepted;
    for (const bytes& each : messages) {
        reply = obey(each, before);
    }
    return reply;
}

// After IDENTIFY and a tag it takes one more message, or both offers. It rejects any longer rest
// as a whole, and a tag that it does not take with all that follows it.
protocol_engine::answer protocol_engine::obey_scsi2_run(const std::vector<bytes>& messages,
                                                        context before) {
    auto next = messages.begin();
    bool refused = false;
    const bool identifies = before == context::selection && is_identify(messages.front()[0]);
    if (identifies && messages.size() > 1 && !is_sound_identify(messages.front()[0])) {
        refused = true;
    } else if (identifies) {
        obey(*next++, before);
        if (next != messages.end() && is_queue_tag(*next)) {
            refused = !device_.takes_tags() || !connection_.lun;
            connection_.tag =
                refused ? std::nullopt : std::optional(tag_message{(*next)[0], (*next)[1]});
            ++next;
        }
    }
    const auto left = messages.end() - next;
    if (refused ||
        (left > 1 && !(left == 2 && requested_width(next[0]) && sync_request::from(next[1])))) {
        agreed().terms = terms_if_refused(messages, agreed().terms).value_or(agreed().terms);
        agreed().wide = agreed().wide && std::none_of(next, messages.end(), requested_width);
        connection_.refused_run = true;
        reject();
        return answer::accepted;
    }
    answer reply = answer::accepted;
    for (; next != messages.end(); ++next) {
        const bool again =
            connection_.lun && before == context::selection && is_identify((*next)[0]);
        reply = obey(*next, again ? context::other : before);
    }
    return reply;
}

protocol_engine::answer protocol_engine::obey(const bytes& received, context before) {
    const std::uint8_t first = received[0];
    const bool is_named = connection_.initiator != unnamed_initiator;
    if (is_scsi2() && obey_scsi2(received)) {
        return answer::accepted;
    }
    if (const auto request = sync_request::from(received); request && is_named) {
        negotiate(*request, before);
    } else if (is_sound_identify(first) && before == context::selection) {
        connection_.lun = first & message::identify_lun;
        connection_.granted = (first & message::identify_may_disconnect) != 0 && is_named
                                  ? privilege::lets_disconnect
                                  : privilege::talks;
    } else if (first == message::initiator_detected_error && before != context::selection) {
        connection_.error_reported = true;
    } else if (first == message::abort) {
        if (connection_.lun) {
            device_.abort(connection_.initiator, connection_.lun);
        }
        throw connection_dropped{};
    } else if (first == message::bus_device_reset) {
        reset();
        throw connection_dropped{};
    } else if (first == message::message_reject && before == context::message) {
        return answer::rejected;
    } else if (first == message::message_parity_error && before == context::message) {
        return answer::garbled;
    } else if (first != message::no_operation) {
        reject();
    }
    return answer::accepted;
}

bool protocol_engine::obey_scsi2(const bytes& received) {
    if (const auto exponent = requested_width(received);
        exponent && connection_.initiator != unnamed_initiator) {
        negotiate_width(*exponent);
        return true;
    }
    if (received[0] != message::abort_tag && received[0] != message::clear_queue) {
        return false;
    }
    if (connection_.lun && received[0] == message::abort_tag) {
        device_.abort_tag({connection_.initiator, *connection_.lun, connection_.tag});
    } else if (connection_.lun) {
        device_.clear_queue(connection_.initiator, *connection_.lun);
    }
    throw connection_dropped{};
}

void protocol_engine::reject() {
    think(&bus_timing::to_message);
    if (!send_message({message::message_reject})) {
        fail(sense::message_refused);
    }
}

bool protocol_engine::send_message(bytes outgoing) {
    const answer reply = offer_message(std::move(outgoing));
    if (reply == answer::garbled) {
        throw connection_dropped{sense::parity_error};
    }
    return reply == answer::accepted;
}

protocol_engine::answer protocol_engine::offer_message(bytes outgoing) {
    const auto attempt = [&] {
        transfer(phase::message_in, outgoing.data(), outgoing.size(), command_pace_);
        return heed_attention(context::message);
    };
    if (const answer reply = attempt(); reply != answer::garbled) {
        return reply;
    }
    think(&bus_timing::to_message);
    return attempt();
}

}  // namespace platter::scsi::detail
