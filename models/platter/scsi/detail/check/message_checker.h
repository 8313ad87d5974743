#pragma once

#include <platter/scsi/detail/check/bus_view.h>
#include <platter/scsi/detail/check/rejection_checker.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <map>

namespace platter::scsi::detail {

/// The rules of attention, pointers and messages, CDC 77738386 §12.1.9, §12.2.1, §12.4 and §12.5.
/// It follows the negotiations too.
class message_checker {
public:
    message_checker(const rule_book& book, const bus_view& view) : book_(book), view_(view) {
        if (view.is_scsi2()) {
            scsi2_.emplace(scsi2_part{{book, "scsi.wide_negotiation"},
                                      {book, "scsi.wide_residue"},
                                      {book, "scsi.queue_tag"},
                                      {book, "scsi.linked_status"}});
        }
    }

    void begin(const connection_parties& parties);
    /// At each change of the lines in a connection, before the rest.
    void on_change();
    /// At each REQ.
    void on_request(phase kind);
    /// At the strobe that goes with the byte.
    void on_byte(phase kind, std::uint8_t byte, bool damaged);
    /// Returns whether a message had led to it.
    bool on_bus_free();
    void on_reset();

    sync_request agreement() const { return pair_->terms; }
    bool is_wide() const { return pair_->wide; }
    void assume(line_set ids, const sync_request& terms, bool wide) {
        pairing& known = pairs_[ids];
        known.terms = terms.offset > 0 ? terms : known.terms;
        known.wide = known.wide || wide;
    }

private:
    /// What two IDs know of each other.
    struct pairing {
        sync_request terms;
        /// Unknown until they have been seen to connect.
        std::optional<unsigned> disconnections;
        bool wide = false;
        /// Since they had none: the LUNs of those disconnections, and whether one followed a
        /// status.
        unsigned luns = 0;
        bool left_after_status = false;
    };
    struct scsi2_part {
        meter wide_negotiation;
        meter wide_residue;
        meter queue_tag;
        meter linked_status;
    };
    struct connection {
        connection_parties parties;
        std::optional<phase> last;
        /// ATN has been true since the last MESSAGE OUT; and it was at the last ACK.
        bool attention_seen = false;
        bool attention_due = false;

        /// The bytes of this MESSAGE OUT, and those that it is repeating.
        bytes run;
        bytes earlier_run;
        bool run_damaged = false;
        bool earlier_run_damaged = false;
        bool run_follows_message = false;
        /// The target left MESSAGE OUT early, and so must reject the message.
        bool cut_short = false;
        bytes incoming;
        bytes last_in;
        bool resend_due = false;
        /// From a message with bad parity on. It counts only if the initiator lets it pass.
        bytes doubtful;
        bool last_in_damaged = false;
        /// One bit, or all where it is not known.
        unsigned lun = 0xff;
        bool aborted = false;

        bool any_message_out = false;
        bool identified = false;
        bool may_disconnect = false;
        bool status_seen = false;
        bool unsaved_data = false;
        bool error_reported = false;
        std::optional<sync_request> offer;
        sync_request earlier_terms;
        bool offered_by_target = false;
        bool just_agreed = false;

        bool may_leave = false;
        bool must_leave = false;
        /// COMMAND COMPLETE or DISCONNECT, which stands while the target answers ATN.
        std::optional<std::uint8_t> parting;
        /// Set if the last MESSAGE OUT had several messages.
        std::optional<sync_request> terms_before_run;

        width_negotiation widths;
        bool wide_before_run = false;
        /// The last message was IDENTIFY; and there has been none since DATA IN.
        bool after_identify = false;
        bool after_data_in = false;
        std::uint8_t status = 0;
    };

    bool check(meter& rule, bool kept, bool by_target, const char* what) {
        return rule.require(view_.now, kept,
                            by_target ? view_.target_name() : view_.initiator_name(), what);
    }
    void enter(phase kind);
    void judge_attention(phase kind);
    void judge_obligations(phase kind);
    void end_message_out();
    void take_message_byte(std::uint8_t byte);
    void accept_doubtful();
    void note_lun(std::uint8_t identify);
    void on_message_out(const bytes& message);
    void on_message_in(const bytes& message);
    void judge_form(const bytes& message, bool by_target);
    void negotiate(const sync_request& terms, bool by_target);
    void refuse_offer();
    void judge_scsi2(const bytes& message, bool by_target);
    void forget(line_set id);

    const rule_book& book_;
    const bus_view& view_;
    meter unexpected_reselection_{book_, "scsi.unexpected_reselection"};
    meter attention_negation_{book_, "scsi.attention_negation"};
    meter out_phase_{book_, "scsi.message_out_phase"};
    meter out_length_{book_, "scsi.message_out_length"};
    meter retry_{book_, "scsi.message_retry"};
    meter incomplete_{book_, "scsi.message_incomplete"};
    meter direction_{book_, "scsi.message_direction"};
    meter first_message_{book_, "scsi.first_message"};
    meter reselection_identify_{book_, "scsi.reselection_identify"};
    meter identify_bits_{book_, "scsi.identify_bits"};
    meter disconnect_privilege_{book_, "scsi.disconnect_privilege"};
    meter save_data_pointer_{book_, "scsi.save_data_pointer"};
    meter status_before_complete_{book_, "scsi.status_before_complete"};
    meter bus_free_after_message_{book_, "scsi.bus_free_after_message"};
    meter restore_pointers_{book_, "scsi.restore_pointers"};
    meter parity_error_{book_, "scsi.message_parity_error"};
    meter resend_{book_, "scsi.message_resend"};
    meter negotiation_{book_, "scsi.sync_negotiation"};
    meter wren_attention_{book_, "scsi.wren_iv_attention"};
    meter wren_terms_{book_, "scsi.wren_iv_sync_terms"};

    rejection_checker rejections_{book_, view_};
    std::optional<scsi2_part> scsi2_;

    /// By the ID bits of their selections.
    std::map<line_set, pairing> pairs_;
    pairing* pair_ = &pairs_[0];
    bool reset_seen_ = false;
    connection link_;
};

}  // namespace platter::scsi::detail
