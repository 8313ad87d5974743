#include <platter/scsi/detail/protocol/messages.h>

#include <algorithm>
#include <utility>

namespace platter::scsi::detail {

bool is_whole(const bytes& message) {
    if (message.empty()) {
        return false;
    }
    if (message[0] == message::extended) {
        return message.size() >= 2 && message.size() == 2U + (message[1] == 0 ? 256 : message[1]);
    }
    // SCSI-2 gives two bytes to the codes 20h to 2Fh.
    return message.size() == (message[0] >> 4 == 2 ? 2U : 1U);
}

std::vector<bytes> split_messages(const bytes& run) {
    std::vector<bytes> messages;
    for (const std::uint8_t byte : run) {
        if (messages.empty() || is_whole(messages.back())) {
            messages.emplace_back();
        }
        messages.back().push_back(byte);
    }
    return messages;
}

std::optional<sync_request> sync_request::from(const bytes& message) {
    if (message.size() == 5 && message[0] == message::extended && message[1] == 3 &&
        message[2] == 1) {
        return sync_request{message[3], message[4]};
    }
    return std::nullopt;
}

std::optional<std::uint8_t> requested_width(const bytes& message) {
    if (message.size() == 4 && message[0] == message::extended && message[1] == 2 &&
        message[2] == 3) {
        return message[3];
    }
    return std::nullopt;
}

width_negotiation::step width_negotiation::follow(const bytes& message, bool by_target, bool& wide,
                                                  sync_request& terms) {
    const bool from_offerer = by_target == offered_by_target_;
    if (std::exchange(answered_, false)) {
        if (from_offerer && message[0] == message::message_parity_error) {
            wide = wide_before_;
            terms = terms_before_;
            return step::none;
        }
        wide = wide && !(from_offerer && message[0] == message::message_reject);
        offer_.reset();
    }
    const auto exponent = requested_width(message);
    if (exponent && offer_ && !from_offerer) {
        answered_ = true;
        wide_before_ = std::exchange(wide, *exponent == 1);
        terms_before_ = std::exchange(terms, {});
        return *exponent <= *offer_ ? step::answer : step::too_wide;
    }
    if (exponent) {
        offer_ = exponent;
        offered_by_target_ = by_target;
        return step::offer;
    }
    if (offer_ && !from_offerer && message[0] == message::message_reject) {
        pass_over(wide);
        return step::refusal;
    }
    return step::none;
}

void width_negotiation::pass_over(bool& wide) {
    wide = wide && (answered_ || !offer_);
    *this = {};
}

bool is_legal_run(const std::vector<bytes>& messages) {
    const std::uint8_t second = messages[1][0];
    return messages.size() == 2 && is_sound_identify(messages[0][0]) &&
           (second == message::abort || second == message::bus_device_reset ||
            second == message::no_operation || sync_request::from(messages[1]));
}

std::optional<sync_request> terms_if_refused(const std::vector<bytes>& run,
                                             const sync_request& before) {
    if (run.size() < 2) {
        return std::nullopt;
    }
    return std::any_of(run.begin(), run.end(), sync_request::from) ? sync_request{} : before;
}

std::string_view message_name(const bytes& message) {
    switch (message.front()) {
        case message::command_complete: return "COMMAND COMPLETE";
        case message::linked_complete: return "LINKED COMPLETE";
        case message::linked_complete_with_flag: return "LINKED WITH FLAG";
        case message::abort_tag: return "ABORT TAG";
        case message::clear_queue: return "CLEAR QUEUE";
        case message::simple_tag: return "SIMPLE TAG";
        case message::head_tag: return "HEAD OF QUEUE";
        case message::ordered_tag: return "ORDERED TAG";
        case message::ignore_wide_residue: return "IGNORE RESIDUE";
        case message::extended:
            if (requested_width(message)) {
                return "WIDE REQUEST";
            }
            return sync_request::from(message) ? "SYNC REQUEST" : "EXTENDED";
        case message::save_data_pointer: return "SAVE POINTER";
        case message::restore_pointers: return "RESTORE POINTERS";
        case message::disconnect: return "DISCONNECT";
        case message::initiator_detected_error: return "DETECTED ERROR";
        case message::abort: return "ABORT";
        case message::message_reject: return "MESSAGE REJECT";
        case message::no_operation: return "NO OPERATION";
        case message::message_parity_error: return "PARITY ERROR";
        case message::bus_device_reset: return "BUS DEVICE RESET";
        default: return is_identify(message.front()) ? "IDENTIFY" : "UNKNOWN";
    }
}

}  // namespace platter::scsi::detail
