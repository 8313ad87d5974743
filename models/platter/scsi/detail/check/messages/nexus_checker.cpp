#include <platter/scsi/detail/check/messages/nexus_checker.h>

namespace platter::scsi::detail {

void nexus_checker::begin(disconnections& away, bool seen_reset) {
    const bool reselected = link_.parties.reselected;
    away_ = &away;
    stage_ = reselected ? stage::awaits_target : stage::awaits_initiator;
    lun_ = any_lun;
    may_disconnect_ = reselected;
    aborted_ = false;
    if (away.count ? *away.count == 0 : seen_reset || !(reselected || link_.bus.joined_late)) {
        away = {0};
    }
    if (reselected && away.count &&
        link_.require_of_target(reselection_, *away.count > 0,
                                "it reselected an initiator that it had not disconnected from")) {
        --*away.count;
    }
}

void nexus_checker::note_lun(std::uint8_t identify) {
    lun_ = lun_ == any_lun ? 1U << (identify & message::identify_lun) : lun_;
}

void nexus_checker::on_message_out(std::uint8_t first) {
    const bool ends = first == message::abort || first == message::bus_device_reset;
    if (stage_ == stage::awaits_initiator) {
        stage_ = stage::opened;
        if (link_.parties.attention) {
            link_.require_of_initiator(
                first_message_, is_identify(first) || ends,
                "the first message was not IDENTIFY, ABORT or BUS DEVICE RESET");
        }
    }
    if (is_identify(first)) {
        if (!link_.parties.reselected) {
            note_lun(first);
        }
        may_disconnect_ = may_disconnect_ || (first & message::identify_may_disconnect) != 0;
    } else if (ends) {
        aborted_ = first == message::abort && lun_ != any_lun;
    }
}

void nexus_checker::on_message_in(std::uint8_t first) {
    if (stage_ != stage::awaits_target || is_answer(first)) {
        return;
    }
    stage_ = stage::opened;
    link_.require_of_target(identify_, is_identify(first), "the first message was not IDENTIFY");
    if (is_identify(first) && away_->luns != 0) {
        note_lun(first);
        link_.require_of_target(reselection_, (away_->luns & lun_) != 0,
                                "its IDENTIFY named a LUN that had not disconnected");
    }
}

void nexus_checker::on_phase() {
    if (stage_ == stage::awaits_target) {
        stage_ = stage::opened;
        link_.require_of_target(identify_, false, "a phase came before IDENTIFY");
    }
}

void nexus_checker::judge_disconnect() {
    link_.require_of_target(privilege_, may_disconnect_ && link_.parties.has_both_ids(),
                            "it sent DISCONNECT to an initiator that had not allowed it");
}

void nexus_checker::on_demanded_release() {
    if (aborted_ && away_->luns == lun_) {
        away_->count = 0;
    }
}

void nexus_checker::on_disconnection(bool after_status) {
    if (away_->count) {
        ++*away_->count;
        away_->luns |= lun_;
        away_->after_status = away_->after_status || after_status;
    }
}

}  // namespace platter::scsi::detail
