#include <platter/scsi_disk/detail/bus_processor.h>

// The drive's side of the message system, CDC 77738386 §12.1.9 and §12.5.
namespace platter::scsi_disk::detail {

using scsi::detail::is_legal_run;
using scsi::detail::is_sound_identify;
using scsi::detail::sync_request;
namespace code = scsi::detail::code;

bus_processor::answer bus_processor::heed_attention(context before) {
    if (!attention()) {
        return answer::accepted;
    }
    think(&bus_timing::to_message);
    return take_messages(before);
}

// §12.2.1 lets ATN go false after the last ACK too, so it is looked at only when REQ is due.
bool bus_processor::attention_lasts() {
    if (!attention()) {
        return false;
    }
    link_.pause(std::max(command_pace_.req_delay, command_pace_.period));
    return link_.port().attention_now();
}

bytes bus_processor::receive_messages() {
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
                throw connection_dropped{cause::illegal_messages};
            }
        } while (attention_lasts());
        if (sound) {
            return run;
        }
        think(&bus_timing::to_message);
    }
    throw connection_dropped{cause::parity_error};
}

bus_processor::answer bus_processor::take_messages(context before) {
    // An initiator that answers every message with another gets no end otherwise.
    constexpr unsigned deepest = 8;
    if (++connection_.message_depth > deepest) {
        throw connection_dropped{cause::message_error};
    }
    const std::vector<bytes> messages = scsi::detail::split_messages(receive_messages());
    if (unit_.data.scsi2) {
        const answer reply = obey_scsi2_run(messages, before);
        --connection_.message_depth;
        return reply;
    }
    if (messages.size() > 1 && (before != context::selection || !is_legal_run(messages))) {
        think(&bus_timing::to_message);
        std::uint8_t refusal = code::message_reject;
        transfer(phase::message_in, &refusal, 1, command_pace_);
        sync_request& agreement = unit_.hosts.agreement(connection_.initiator);
        agreement = scsi::detail::terms_if_refused(messages, agreement).value_or(agreement);
        unit_.abort(connection_.initiator, std::nullopt);
        throw connection_dropped{cause::illegal_messages};
    }
    answer reply = answer::accepted;
    for (const bytes& message : messages) {
        reply = obey(message, before);
    }
    --connection_.message_depth;
    return reply;
}

bus_processor::answer bus_processor::obey(const bytes& message, context before) {
    const std::uint8_t first = message[0];
    if (unit_.data.scsi2 && obey_scsi2(message, before)) {
        return answer::accepted;
    }
    if (const auto offer = sync_request::from(message);
        offer && connection_.initiator != unnamed_initiator) {
        negotiate(*offer);
    } else if (is_sound_identify(first) && before == context::selection) {
        connection_.lun = first & code::lun;
        connection_.may_disconnect =
            (first & code::may_disconnect) != 0 && connection_.initiator != unnamed_initiator;
    } else if (first == code::initiator_detected_error && before != context::selection) {
        connection_.error_reported = true;
    } else if (first == code::abort) {
        if (connection_.lun) {
            unit_.abort(connection_.initiator, connection_.lun);
        }
        throw connection_dropped{};
    } else if (first == code::bus_device_reset) {
        unit_.reset();
        throw connection_dropped{};
    } else if (first == code::message_reject && before == context::message) {
        return answer::rejected;
    } else if (first == code::message_parity_error && before == context::message) {
        return answer::garbled;
    } else if (first != code::no_operation) {
        reject();
    }
    return answer::accepted;
}

void bus_processor::reject() {
    think(&bus_timing::to_message);
    if (!send_message({code::message_reject})) {
        fail(cause::message_refused);
    }
}

// §12.5.4. Only a period at least as long as the one asked for will do.
void bus_processor::negotiate(const sync_request& offer) {
    unit_.hosts.of(connection_.initiator).negotiated = true;
    const bytes& factors = unit_.data.sync_factors;
    const auto factor = std::lower_bound(factors.begin(), factors.end(), offer.factor);
    sync_request terms{offer.factor, 0};
    if (factor != factors.end() && offer.offset > 0) {
        terms = {*factor, static_cast<std::uint8_t>(
                              std::min<unsigned>(offer.offset, unit_.data.sync_offset))};
    }
    sync_request& agreement = unit_.hosts.agreement(connection_.initiator);
    const sync_request earlier = std::exchange(agreement, terms);
    think(&bus_timing::to_message);
    const answer reply = offer_message(terms.message());
    if (reply == answer::rejected) {
        agreement = {};
    } else if (reply == answer::garbled) {
        agreement = earlier;
        throw connection_dropped{cause::parity_error};
    }
}

bool bus_processor::send_message(bytes message) {
    const answer reply = offer_message(std::move(message));
    if (reply == answer::garbled) {
        throw connection_dropped{cause::parity_error};
    }
    return reply == answer::accepted;
}

bus_processor::answer bus_processor::offer_message(bytes message) {
    const auto attempt = [&] {
        transfer(phase::message_in, message.data(), message.size(), command_pace_);
        return heed_attention(context::message);
    };
    if (const answer reply = attempt(); reply != answer::garbled) {
        return reply;
    }
    think(&bus_timing::to_message);
    return attempt();
}

}  // namespace platter::scsi_disk::detail
