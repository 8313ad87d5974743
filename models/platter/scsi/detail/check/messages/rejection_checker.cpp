#include <platter/scsi/detail/check/messages/rejection_checker.h>

namespace platter::scsi::detail {
namespace {

// Table 12.5.2-1 and §12.5.3
bool is_wren_iv_message(const bytes& message) {
    const std::uint8_t first = message[0];
    return first == message::extended
               ? sync_request::from(message).has_value()
               : first <= message::message_parity_error || first == message::bus_device_reset ||
                     is_identify(first);
}

}  // namespace

void rejection_checker::begin(const connection_parties& parties) {
    applies_ = parties.wren_iv;
    duty_ = duty::none;
    last_was_resent_ = resend_due_ = reads_ = false;
}

void rejection_checker::judge(bool kept) {
    const auto check = [&](meter& rule, const char* what) {
        rule.require(view_.now, kept, view_.target_name(), what);
    };
    switch (std::exchange(duty_, duty::none)) {
        case duty::reject: check(rejects_, "it went on without MESSAGE REJECT"); break;
        case duty::free_bus:
            check(action_, "it kept the bus after COMMAND COMPLETE or IDENTIFY was rejected");
            break;
        case duty::fail_command:
            check(action_, "CHECK CONDITION did not follow the rejection at once");
            break;
        case duty::stay: check(action_, "it sent DISCONNECT in spite of the rejection"); break;
        case duty::no_third_try: check(action_, "it kept the bus after two parity errors"); break;
        case duty::none: break;
    }
}

void rejection_checker::on_phase(phase kind) {
    reads_ = is_data(kind) ? kind == phase::data_in : reads_;
    if (duty_ != duty::fail_command || kind != phase::status) {
        judge(duty_ == duty::stay);
    }
}

void rejection_checker::on_status(std::uint8_t status) {
    judge((status & status::check_condition) != 0);
}

void rejection_checker::on_message_in(const bytes& message) {
    last_in_ = message[0];
    last_was_resent_ = std::exchange(resend_due_, false);
    judge(duty_ == duty::reject ? last_in_ == message::message_reject
                                : duty_ == duty::stay && last_in_ != message::disconnect);
}

rejection_checker::duty rejection_checker::answer_to_rejection() const {
    if (last_in_ == message::command_complete || is_identify(last_in_)) {
        return duty::free_bus;
    }
    if (last_in_ == message::restore_pointers || last_in_ == message::message_reject) {
        return duty::fail_command;
    }
    return last_in_ == message::disconnect || (last_in_ == message::save_data_pointer && reads_)
               ? duty::stay
               : duty::none;
}

void rejection_checker::on_messages_out(const std::vector<bytes>& messages, bool opens,
                                        bool follows_message, bool doubtful) {
    duty_ = duty::none;
    if (!applies_ || doubtful || messages.empty()) {
        return;
    }
    const std::uint8_t first = messages[0][0];
    if (messages.size() > 1 ? !(opens && is_legal_run(messages))
                            : !is_wren_iv_message(messages[0])) {
        duty_ = duty::reject;
    } else if (follows_message && first == message::message_reject) {
        duty_ = answer_to_rejection();
    } else if (follows_message && first == message::message_parity_error) {
        resend_due_ = true;
        duty_ = last_was_resent_ ? duty::no_third_try : duty::none;
    }
}

}  // namespace platter::scsi::detail
