#pragma once

#include <platter/scsi/detail/check/messages/connection_view.h>

namespace platter::scsi::detail {

/// The commands that are disconnected between two IDs.
struct disconnections {
    /// Unknown until the two have been seen to connect.
    std::optional<unsigned> count;
    /// Since there were none: their LUNs, and whether one followed a status.
    unsigned luns = 0;
    bool after_status = false;
};

/// Which logical unit a connection is for, and whether it may disconnect and reselect: CDC 77738386
/// §12.5.1 and §12.5.3.
class nexus_checker {
public:
    explicit nexus_checker(const connection_view& link) : link_(link) {}

    /// `seen_reset` makes it certain that nothing was disconnected before the checker began.
    void begin(disconnections& away, bool seen_reset);
    bool may_have_had_status() const {
        return link_.parties.reselected && (away_->luns == 0 || away_->after_status);
    }
    /// The initiator has selected, and has sent no message yet.
    bool awaits_initiator() const { return stage_ == stage::awaits_initiator; }

    void on_message_out(std::uint8_t first);
    void on_message_in(std::uint8_t first);
    /// Any phase but the two of messages.
    void on_phase();
    void judge_disconnect();

    /// At the bus free.
    void on_demanded_release();
    void on_disconnection(bool after_status);

private:
    /// Whose first message is still to come.
    enum class stage : std::uint8_t { awaits_initiator, awaits_target, opened };
    static constexpr unsigned any_lun = 0xff;

    void note_lun(std::uint8_t identify);

    const connection_view& link_;
    meter reselection_{link_.book, "scsi.unexpected_reselection"};
    meter first_message_{link_.book, "scsi.first_message"};
    meter identify_{link_.book, "scsi.reselection_identify"};
    meter privilege_{link_.book, "scsi.disconnect_privilege"};

    disconnections* away_ = nullptr;
    stage stage_ = stage::awaits_initiator;
    /// One bit, or all where it is not known.
    unsigned lun_ = any_lun;
    bool may_disconnect_ = false;
    bool aborted_ = false;
};

}  // namespace platter::scsi::detail
