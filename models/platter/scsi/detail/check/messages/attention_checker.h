#pragma once

#include <platter/scsi/detail/check/messages/connection_view.h>

namespace platter::scsi::detail {

/// ATN, and the MESSAGE OUT phase that it asks for: CDC 77738386 §12.1.9.2 and §12.2.1.
class attention_checker {
public:
    explicit attention_checker(const connection_view& link) : link_(link) {}

    void begin() {
        raised_ = held_at_ack_ = link_.parties.attention;
        exit_ = exit::in_order;
    }

    void on_change(bool in_message_out) {
        const bus_view& bus = link_.bus;
        raised_ = raised_ || bus.is(line::atn);
        if (bus.rose(line::ack)) {
            held_at_ack_ = bus.is(line::atn);
        }
        if (bus.fell(line::atn) && in_message_out) {
            // Between two handshakes, it has ended the message after all.
            held_at_ack_ = held_at_ack_ && bus.is(line::req);
            link_.require_of_initiator(negation_, !bus.stays(line::ack),
                                       "ATN went false while ACK was true");
        }
    }
    /// The initiator had more to say at the last handshake.
    bool is_held() const { return held_at_ack_; }

    /// At the start of a phase or a message, unless MESSAGE OUT has just ended.
    void judge_answer(phase kind) {
        const connection_parties& parties = link_.parties;
        if (parties.wren_iv && (parties.attention || parties.reselected) && held_at_ack_ &&
            link_.bus.is(line::atn)) {
            link_.require_of_target(
                wren_answer_, kind == phase::message_out,
                "it went on to another phase or message, and left ATN unanswered");
        }
    }

    void on_message_out_begun() {
        link_.require_of_target(out_phase_, raised_, "MESSAGE OUT came with no ATN");
    }
    /// `for_next_phase` is false at a bus free, which may come at any byte.
    void on_message_out_ended(bool for_next_phase) {
        if (for_next_phase) {
            exit_ = held_at_ack_ ? exit::early : exit::in_order;
        }
        raised_ = link_.bus.is(line::atn);
        if (exit_ == exit::in_order) {
            out_length_.pass();
        }
    }
    bool was_cut_short() const { return exit_ == exit::early; }
    /// At whatever follows MESSAGE OUT. Only a rejection excuses an early exit.
    void judge_exit(bool rejects) {
        if (std::exchange(exit_, exit::in_order) == exit::early) {
            link_.require_of_target(out_length_, rejects,
                                    "it left MESSAGE OUT while ATN was still true");
        }
    }
    template <class Action>
    void keep_exit_during(Action action) {
        const exit kept = std::exchange(exit_, exit::in_order);
        action();
        exit_ = kept;
    }

private:
    /// How the target left the last MESSAGE OUT.
    enum class exit : std::uint8_t { in_order, early };

    const connection_view& link_;
    meter negation_{link_.book, "scsi.attention_negation"};
    meter out_phase_{link_.book, "scsi.message_out_phase"};
    meter out_length_{link_.book, "scsi.message_out_length"};
    meter wren_answer_{link_.book, "scsi.wren_iv_attention"};

    /// ATN has been true since the last MESSAGE OUT.
    bool raised_ = false;
    bool held_at_ack_ = false;
    exit exit_ = exit::in_order;
};

}  // namespace platter::scsi::detail
