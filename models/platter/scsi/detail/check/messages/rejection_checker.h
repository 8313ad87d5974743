#pragma once

#include <platter/scsi/detail/check/bus_view.h>
#include <platter/scsi/detail/protocol/messages.h>

namespace platter::scsi::detail {

/// Holds a WREN IV to the messages that it must reject, and to its table of answers to MESSAGE
/// REJECT: CDC 77738386 §12.5.2.
class rejection_checker {
public:
    rejection_checker(const rule_book& book, const bus_view& view)
        : view_(view),
          rejects_(book, "scsi.wren_iv_message_reject"),
          action_(book, "scsi.wren_iv_reject_action") {}

    void begin(const connection_parties& parties);
    /// Any phase but the two of messages.
    void on_phase(phase kind);
    void on_status(std::uint8_t status);
    void on_message_in(const bytes& message);
    /// A whole phase. With `doubtful`, it or the message that it answers had bad parity.
    void on_messages_out(const std::vector<bytes>& messages, bool opens, bool follows_message,
                         bool doubtful);

private:
    /// What the drive must do next.
    enum class duty : std::uint8_t { none, reject, free_bus, fail_command, stay, no_third_try };

    duty answer_to_rejection() const;
    void judge(bool kept);

    const bus_view& view_;
    meter rejects_;
    meter action_;
    bool applies_ = false;
    duty duty_ = duty::none;
    std::uint8_t last_in_ = 0;
    bool last_was_resent_ = false;
    bool resend_due_ = false;
    bool reads_ = false;
};

}  // namespace platter::scsi::detail
