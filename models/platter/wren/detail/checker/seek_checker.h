#pragma once

#include <platter/wren/detail/checker/cable_view.h>

namespace platter::wren::detail {

/// The rules about steps and RTZ, and the drives' answers to them.
class seek_checker {
public:
    seek_checker(const rule_book& book, const cable_view& view);

    void on_command();
    void finish();

    /// The selected drive has a seek that it has not been seen to complete.
    bool seeking() const { return drives_[view_.unit()].seeking; }

private:
    struct drive_state {
        explicit drive_state(const rule_book& book) : book_(book) {}
        void cancel_waits();

        const rule_book& book_;
        deadline step_to_busy{book_, "wren.step_to_busy"};
        deadline rtz_to_busy{book_, "wren.rtz_to_busy"};
        deadline rtz_time{book_, "wren.rtz_time"};
        deadline one_track_time{book_, "wren.one_track_seek_time"};
        deadline seek_time{book_, "wren.seek_time"};

        /// A drive loads its heads on track 0 (§3.0).
        int cylinder = 0;
        bool seeking = false;
        bool seen_busy = false;
        bool was_ready = false;
        /// The steps of this seek may go on: same direction, same selection, and no RTZ.
        bool train_open = false;
        /// This seek began legally, and its steps have come at the full rate.
        bool legal = false;
        bool full_rate = false;
        /// WRITE FAULT was true before this seek, or a write has given it cause since.
        bool may_fault = false;
        duration began = unseen;
        duration last_step = unseen;
        duration disturbed = unseen;
    };

    void on_step(drive_state& drive);
    void count_step(drive_state& drive) const;
    void on_rtz(drive_state& drive);
    void follow(unsigned unit);
    void judge_overtravel(unsigned unit);
    bool is_outside(unsigned unit) const;

    const rule_book& book_;
    const cable_view& view_;
    meter select_to_step_{book_, "wren.select_to_step"};
    meter step_width_{book_, "wren.step_width"};
    meter step_gap_{book_, "wren.step_gap"};
    meter step_period_{book_, "wren.step_period"};
    meter slow_step_{book_, "wren.slow_step"};
    meter step_when_not_ready_{book_, "wren.step_when_not_ready"};
    meter direction_setup_{book_, "wren.direction_setup"};
    meter direction_hold_{book_, "wren.direction_hold"};
    meter rtz_width_{book_, "wren.rtz_width"};
    meter overtravel_fault_{book_, "wren.overtravel_fault"};
    meter ready_steady_{book_, "wren.ready_steady"};

    std::array<drive_state, 3> drives_;
    duration direction_changed_ = unseen;
    duration step_began_ = unseen;
    duration step_ended_ = unseen;
    duration rtz_began_ = unseen;
};

}  // namespace platter::wren::detail
