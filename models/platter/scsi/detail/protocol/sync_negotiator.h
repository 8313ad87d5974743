#pragma once

#include <platter/scsi/detail/protocol/messages.h>

namespace platter::scsi::detail {

/// The synchronous terms that a device can keep.
struct sync_limits {
    /// Any period from this factor up.
    static sync_limits from(const sync_request& fastest);

    sync_request fastest() const {
        return {factors.empty() ? std::uint8_t{0} : factors.front(), offset};
    }
    /// Only a period at least as long as the one offered will do.
    sync_request answer(const sync_request& offer) const;

    /// In rising order.
    bytes factors;
    std::uint8_t offset = 0;
};

/// One side of the SYNCHRONOUS DATA TRANSFER REQUESTs of a connection, for a host or a target: CDC
/// 77738386 §12.5.4. Each step changes the `terms` that the two have agreed.
class sync_negotiator {
public:
    /// The other side has sent one. Returns what to reply: an answer, MESSAGE REJECT, or nothing.
    bytes receive(const sync_request& request, const sync_limits& own, sync_request& terms);
    /// This side has sent one: the answer that it owed, or else an offer.
    void send(const sync_request& request, sync_request& terms);

    /// Either side has rejected the other's last one.
    void reject(sync_request& terms);
    /// The answer had bad parity, so the terms are as before until it comes again.
    void take_back(sync_request& terms);
    /// The other side has gone on to something else. An offer lapses, and an answer stands.
    void pass_over(sync_request& terms);
    /// The other side has refused the whole run of messages that this side's was in.
    void withdraw() { state_ = state_ == state::owes_answer ? state_ : state::idle; }

    bool awaits_answer() const { return state_ == state::offered; }
    bool has_just_answered() const { return state_ == state::gave_answer; }

private:
    enum class state : std::uint8_t { idle, offered, got_answer, owes_answer, gave_answer };

    state state_ = state::idle;
    sync_request offer_;
    sync_request earlier_;
};

}  // namespace platter::scsi::detail
