#pragma once

#include <platter/scsi/detail/check/bus_view.h>

namespace platter::scsi::detail {

/// The rules of CDC 77738386 §12.1.2, from the first BSY until the winner lets go of it.
class arbitration_checker {
public:
    arbitration_checker(const rule_book& book, const bus_view& view) : book_(book), view_(view) {}

    /// `free_since` is unknown at the start of a capture.
    void begin(std::optional<duration> free_since);
    /// Also for the instant of begin(), and for the one at which BSY goes false.
    void on_change();
    void abandon() { release_.abandon(view_.now); }

    /// Null where it cannot be seen who drives what.
    const bus_view::device* winner() const { return winner_; }
    /// The winner's ID bit, or none before SEL.
    line_set winner_id() const { return winner_id_; }

private:
    void judge_joiners();
    void on_sel();
    void judge_aftermath();

    const rule_book& book_;
    const bus_view& view_;
    meter signal_source_{book_, "scsi.signal_source"};
    meter bus_free_delay_{book_, "scsi.bus_free_delay"};
    meter bus_set_delay_{book_, "scsi.bus_set_delay"};
    meter id_{book_, "scsi.arbitration_id"};
    meter delay_{book_, "scsi.arbitration_delay"};
    meter scsi1_delay_{
        book_, view_.is_scsi2() ? "scsi.scsi1_arbitration_delay" : "scsi.arbitration_delay"};
    meter priority_{book_, "scsi.arbitration_priority"};
    deadline release_{book_, "scsi.arbitration_release"};
    meter hold_{book_, "scsi.arbitration_hold"};

    duration began_{};
    /// When each device asserted BSY.
    std::vector<duration> joined_;
    std::optional<duration> won_;
    const bus_view::device* winner_ = nullptr;
    line_set winner_id_ = 0;
    line_set losers_ids_ = 0;
    bool hold_judged_ = false;
};

}  // namespace platter::scsi::detail
