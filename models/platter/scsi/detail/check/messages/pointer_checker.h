#pragma once

#include <platter/scsi/detail/check/messages/connection_view.h>

namespace platter::scsi::detail {

/// How far a command has come, and what that asks of the target: saving and restoring the pointers,
/// and a status before the end. CDC 77738386 §12.4 and §12.5.2.
class pointer_checker {
public:
    explicit pointer_checker(const connection_view& link) : link_(link) {}

    void begin(bool may_have_had_status) { state_ = {may_have_had_status}; }
    bool has_had_status() const { return state_.status_seen; }
    std::uint8_t last_status() const { return state_.status; }

    void on_data() { state_.data = data_pointer::moved; }
    void on_error_reported() { state_.error = recovery::owed; }
    void on_linked_command() {
        state_.status_seen = false;
        state_.data = data_pointer::saved;
    }

    /// Any phase but the two of messages.
    void on_phase(phase kind) {
        if (kind != phase::status) {
            judge_recovery(false, unrestored);
        }
    }

    void on_status(std::uint8_t byte) {
        state_.status_seen = true;
        state_.status = byte;
        judge_recovery(has_failed(), "it went on without RESTORE POINTERS or CHECK CONDITION");
    }

    void on_message_in(std::uint8_t first) {
        if (state_.error == recovery::owed &&
            (first == message::save_data_pointer ||
             (first == message::command_complete && !has_failed())) &&
            !link_.require_of_target(restore_, false, unrestored)) {
            state_.error = recovery::none;
        }
        switch (first) {
            case message::command_complete:
                link_.require_of_target(status_first_, state_.status_seen,
                                        "COMMAND COMPLETE came with no status");
                break;
            case message::disconnect:
                link_.require_of_target(
                    save_, state_.data == data_pointer::saved || state_.error == recovery::owed,
                    "DISCONNECT came after data, with no SAVE DATA POINTER");
                break;
            case message::restore_pointers: judge_recovery(true, ""); [[fallthrough]];
            case message::save_data_pointer: state_.data = data_pointer::saved; break;
            case message::message_reject: state_.error = recovery::none; break;
            default: break;
        }
    }

private:
    static constexpr const char* unrestored = "it went on without RESTORE POINTERS";

    enum class data_pointer : std::uint8_t { saved, moved };
    /// It is `owed` from INITIATOR DETECTED ERROR on.
    enum class recovery : std::uint8_t { none, owed };
    struct state {
        bool status_seen = false;
        std::uint8_t status = status::good;
        data_pointer data = data_pointer::saved;
        recovery error = recovery::none;
    };

    bool has_failed() const { return (state_.status & status::check_condition) != 0; }
    void judge_recovery(bool kept, const char* what) {
        if (std::exchange(state_.error, recovery::none) == recovery::owed) {
            link_.require_of_target(restore_, kept, what);
        }
    }

    const connection_view& link_;
    meter save_{link_.book, "scsi.save_data_pointer"};
    meter restore_{link_.book, "scsi.restore_pointers"};
    meter status_first_{link_.book, "scsi.status_before_complete"};
    state state_;
};

}  // namespace platter::scsi::detail
