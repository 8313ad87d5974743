#pragma once

#include <platter/scsi/detail/initiator/message_buffers.h>
#include <platter/scsi/detail/protocol/sync_negotiator.h>
#include <platter/scsi/initiator_options.h>

#include <array>

namespace platter::scsi::detail {

/// What an initiator has agreed with each target, and its negotiation with the one connected.
class agreements {
public:
    explicit agreements(const initiator_options& options) : options_(options) {}

    /// Set once the port knows it.
    bool has_wide_lines = false;

    sync_request terms(unsigned target) const { return settled_.at(target).terms; }
    bool is_wide(unsigned target) const { return settled_.at(target).wide; }
    bool refuses_tags(unsigned target) const { return settled_.at(target).refuses_tags; }
    void forget_all() { settled_ = {}; }

    /// The rest are about the target of this call.
    void begin(unsigned target) {
        target_ = target;
        talks_ = {};
    }
    unsigned target() const { return target_; }
    sync_request terms() const { return settled_[target_].terms; }
    bool is_wide() const { return settled_[target_].wide; }

    /// Offers what has not been negotiated, or with `again` everything.
    void make_offers(bool again, bool target_may_be_wide, message_outbox& out);
    /// The target has taken a MESSAGE OUT phase, and then each of its messages in turn.
    void on_run_sent(const std::vector<bytes>& run);
    void on_sent(const bytes& message, const bytes& answered);
    /// Returns whether this message refuses a whole run, of which the target has then obeyed none.
    bool is_run_refused_by(std::uint8_t first);
    /// Returns whether the message was part of a negotiation. Without `replies` the host is mute.
    bool on_received(const bytes& message, message_outbox* replies);
    void note_tag_rejected() { settled_[target_].refuses_tags = true; }
    /// The target has gone on to a command, data or status.
    void pass_over();
    void on_bus_free();
    void on_good_command(const bytes& cdb, const bytes& data);

private:
    struct settlement {
        bool negotiated = false;
        sync_request terms;
        bool width_negotiated = false;
        bool wide = false;
        bool refuses_tags = false;
        /// Any reset before the last negotiation has been told of, so the next is a later one.
        bool reset_reported = false;
    };
    struct negotiation {
        sync_negotiator sync;
        width_negotiation widths;
        /// The synchronous offer waits for the answer to the wide one.
        bool owes_offer = false;
        /// What stands if the target refuses the last MESSAGE OUT, which had several messages.
        std::optional<sync_request> terms_before_run;
        std::optional<bool> wide_before_reset;
    };

    sync_request own_terms() const {
        return sync_request::of(options_.sync.value_or(sync_terms{}));
    }
    bool answer_width(const bytes& message, message_outbox& replies);

    const initiator_options& options_;
    std::array<settlement, 16> settled_{};
    unsigned target_ = 0;
    negotiation talks_;
};

}  // namespace platter::scsi::detail
