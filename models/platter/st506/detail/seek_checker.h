#pragma once

#include <platter/st506/detail/cable_view.h>

namespace platter::st506::detail {

/// The rules about stepping and the drives' answers to it.
class seek_checker {
public:
    seek_checker(const rule_book& book, const cable_view& view);

    void on_change();
    void finish();

    /// The selected drive has had steps, and would have been seen to complete them.
    bool seeking() const {
        const drive_state& drive = drives_[view_.unit()];
        return drive.seeking && !drive.unwatched;
    }

private:
    struct drive_state {
        duration last_step{};
        std::optional<int> cylinder;
        bool stepped = false;
        bool seeking = false;
        bool seen_busy = false;
        /// It has been deselected since its last step.
        bool unwatched = false;
        bool timed_out = false;
        bool recalibrating = false;

        void end_seek() { seeking = recalibrating = false; }
    };

    void learn_from_steady_lines();
    void on_deselection();
    void on_step_end(drive_state& drive, duration width);
    void on_step(drive_state& drive);
    bool judge_step_period(duration period);
    void count_step(drive_state& drive) const;
    void follow_seek(drive_state& drive);
    void judge_seek_time(unsigned unit, bool complete);
    void judge_track0(drive_state& drive);

    const cable_view& view_;
    meter step_width_;
    meter buffered_period_;
    meter slow_period_;
    meter direction_setup_;
    meter shugart_step_width_;
    meter shugart_step_period_;
    meter shugart_direction_setup_;
    meter seek_timeout_;
    deadline seek_complete_drop_;
    deadline track0_;

    std::array<drive_state, 4> drives_;
    std::optional<duration> direction_changed_;
    std::optional<duration> step_began_;
};

}  // namespace platter::st506::detail
