#pragma once

#include <platter/scsi/detail/bus_view.h>
#include <platter/scsi/detail/messages.h>

namespace platter::scsi::detail {

/// The rules of one synchronous data phase, CDC 77738386 §12.1.5.2.
class sync_checker {
public:
    sync_checker(const rule_book& book, const bus_view& view) : book_(book), view_(view) {}

    bool active() const { return terms_.offset > 0; }
    /// At the phase's first REQ, before on_change().
    void begin(const sync_request& terms);
    void on_change();
    /// The phase lines have changed, or BSY has gone. Returns whether that was in order.
    bool end();
    void abandon() { terms_ = {}; }

private:
    struct strobe {
        std::optional<duration> rose;
        std::optional<duration> fell;
    };

    void judge_strobe(strobe& last, line_set which, std::string_view device);

    const rule_book& book_;
    const bus_view& view_;
    meter assertion_{book_, "scsi.assertion_period"};
    meter negation_{book_, "scsi.negation_period"};
    meter period_{book_, "scsi.transfer_period"};
    meter hold_{book_, "scsi.hold_time"};
    meter offset_{book_, "scsi.req_ack_offset"};
    meter count_{book_, "scsi.req_ack_count"};

    sync_request terms_;
    bool inbound_ = false;
    strobe req_;
    strobe ack_;
    unsigned outstanding_ = 0;
    std::optional<duration> holding_since_;
};

}  // namespace platter::scsi::detail
