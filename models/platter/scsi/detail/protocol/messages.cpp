#include <platter/scsi/detail/protocol/messages.h>

#include <algorithm>
#include <utility>

namespace platter::scsi::detail {

bool is_whole(const bytes& message) {
    if (message.empty()) {
        return false;
    }
    if (message[0] == code::extended) {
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
    if (message.size() == 5 && message[0] == code::extended && message[1] == 3 && message[2] == 1) {
        return sync_request{message[3], message[4]};
    }
    return std::nullopt;
}

std::optional<std::uint8_t> requested_width(const bytes& message) {
    if (message.size() == 4 && message[0] == code::extended && message[1] == 2 && message[2] == 3) {
        return message[3];
    }
    return std::nullopt;
}

width_negotiation::step width_negotiation::follow(const bytes& message, bool by_target, bool& wide,
                                                  sync_request& terms) {
    const bool from_offerer = by_target == offered_by_target_;
    if (std::exchange(answered_, false)) {
        if (from_offerer && message[0] == code::message_parity_error) {
            wide = wide_before_;
            terms = terms_before_;
            return step::none;
        }
        wide = wide && !(from_offerer && message[0] == code::message_reject);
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
    if (offer_ && !from_offerer && message[0] == code::message_reject) {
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
           (second == code::abort || second == code::bus_device_reset ||
            second == code::no_operation || sync_request::from(messages[1]));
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
        case code::command_complete: return "COMMAND COMPLETE";
        case code::linked_complete: return "LINKED COMPLETE";
        case code::linked_complete_with_flag: return "LINKED WITH FLAG";
        case code::abort_tag: return "ABORT TAG";
        case code::clear_queue: return "CLEAR QUEUE";
        case code::simple_tag: return "SIMPLE TAG";
        case code::head_tag: return "HEAD OF QUEUE";
        case code::ordered_tag: return "ORDERED TAG";
        case code::ignore_wide_residue: return "IGNORE RESIDUE";
        case code::extended:
            if (requested_width(message)) {
                return "WIDE REQUEST";
            }
            return sync_request::from(message) ? "SYNC REQUEST" : "EXTENDED";
        case code::save_data_pointer: return "SAVE POINTER";
        case code::restore_pointers: return "RESTORE POINTERS";
        case code::disconnect: return "DISCONNECT";
        case code::initiator_detected_error: return "DETECTED ERROR";
        case code::abort: return "ABORT";
        case code::message_reject: return "MESSAGE REJECT";
        case code::no_operation: return "NO OPERATION";
        case code::message_parity_error: return "PARITY ERROR";
        case code::bus_device_reset: return "BUS DEVICE RESET";
        default: return is_identify(message.front()) ? "IDENTIFY" : "UNKNOWN";
    }
}

std::string_view command_name(std::uint8_t opcode) {
    switch (opcode) {
        case 0x00: return "TEST UNIT READY";
        case 0x01: return "REZERO UNIT";
        case 0x03: return "REQUEST SENSE";
        case 0x04: return "FORMAT UNIT";
        case 0x07: return "REASSIGN BLOCKS";
        case 0x08: return "READ";
        case 0x0a: return "WRITE";
        case 0x0b: return "SEEK";
        case 0x12: return "INQUIRY";
        case 0x15: return "MODE SELECT";
        case 0x16: return "RESERVE";
        case 0x17: return "RELEASE";
        case 0x1a: return "MODE SENSE";
        case 0x1b: return "START/STOP UNIT";
        case 0x1c: return "RECEIVE DIAG";
        case 0x1d: return "SEND DIAGNOSTIC";
        case 0x25: return "READ CAPACITY";
        case 0x28: return "READ(10)";
        case 0x2a: return "WRITE(10)";
        case 0x2b: return "SEEK(10)";
        case 0x2e: return "WRITE AND VERIFY";
        case 0x2f: return "VERIFY";
        case 0x37: return "READ DEFECT DATA";
        case 0x3b: return "WRITE BUFFER";
        case 0x3c: return "READ BUFFER";
        case 0x3e: return "READ LONG";
        case 0x3f: return "WRITE LONG";
        default: return "UNKNOWN";
    }
}

std::string_view status_name(std::uint8_t status) {
    if (status == 0x28) {
        return "QUEUE FULL";
    }
    switch (status & status_bits) {
        case 0x10: return "INTERMEDIATE";
        case 0x00: return "GOOD";
        case 0x02: return "CHECK CONDITION";
        case 0x08: return "BUSY";
        case 0x18: return "RESERVED UNIT";
        default: return "UNKNOWN";
    }
}

}  // namespace platter::scsi::detail
