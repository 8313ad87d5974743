#pragma once

#include <platter/scsi/detail/check/messages/attention_checker.h>
#include <platter/scsi/detail/check/messages/form_checker.h>
#include <platter/scsi/detail/check/messages/message_readers.h>
#include <platter/scsi/detail/check/messages/negotiation_checker.h>
#include <platter/scsi/detail/check/messages/nexus_checker.h>
#include <platter/scsi/detail/check/messages/parting_checker.h>
#include <platter/scsi/detail/check/messages/rejection_checker.h>

#include <map>

namespace platter::scsi::detail {

/// The rules of attention, pointers and messages. It turns the bytes of a connection into messages,
/// and gives each to the checkers in messages/, which hold the state and the rules.
class message_checker {
public:
    message_checker(const rule_book& book, const bus_view& view) : link_{book, view} {}

    void begin(const connection_parties& parties);
    /// At each change of the lines in a connection, before the rest.
    void on_change() { attention_.on_change(last_ == phase::message_out); }
    /// At each REQ.
    void on_request(phase kind);
    /// At the strobe that goes with the byte.
    void on_byte(phase kind, std::uint8_t byte, bool damaged);
    /// Returns whether a message had led to it.
    bool on_bus_free();
    void on_reset();

    sync_request agreement() const { return pair_->mode.terms; }
    bool is_wide() const { return pair_->mode.wide; }
    void assume(line_set ids, const sync_request& terms, bool wide) {
        transfer_mode& known = pairs_[ids].mode;
        known.terms = terms.offset > 0 ? terms : known.terms;
        known.wide = known.wide || wide;
    }

private:
    /// What two IDs know of each other.
    struct pairing {
        transfer_mode mode;
        disconnections away;
    };

    void enter(phase kind);
    void judge_obligations(phase kind);
    void end_message_out(bool for_next_phase);
    void take_byte_in(std::uint8_t byte, bool damaged);
    void accept_doubtful();
    void on_message_out(const bytes& message);
    void on_complaint(std::uint8_t first);
    void on_message_in(const bytes& message);
    void judge_scsi2(const bytes& message, bool by_target);
    void forget(line_set id);

    connection_view link_;
    /// By the ID bits of their selections.
    std::map<line_set, pairing> pairs_;
    pairing* pair_ = &pairs_[0];
    bool reset_seen_ = false;

    std::optional<phase> last_;
    /// The last MESSAGE OUT came straight after MESSAGE IN.
    bool out_follows_message_ = false;

    meter incomplete_{link_.book, "scsi.message_incomplete"};
    attention_checker attention_{link_};
    message_out_reader out_{link_};
    message_in_reader in_{link_};
    form_checker forms_{link_};
    nexus_checker nexus_{link_};
    pointer_checker pointers_{link_};
    negotiation_checker negotiation_{link_, pair_->mode};
    parting_checker parting_{link_};
    rejection_checker rejections_{link_.book, link_.bus};
};

}  // namespace platter::scsi::detail
