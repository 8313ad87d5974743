#pragma once

#include <platter/wren/detail/checker/cable_view.h>

namespace platter::wren::detail {

/// The rules about the bit clocks and the data of one data cable.
class clock_checker {
public:
    clock_checker(const rule_book& book, const cable_view& view, const unit_view& unit)
        : book_(book), view_(view), unit_(unit) {}

    /// The unit's `reading` or `writing` has changed.
    void on_gates(bool was_reading, bool was_writing);

    void on_lines(line_set changed, line_set lines) {
        if ((changed & data_line::read_data) != 0) {
            on_read_data();
        }
        if ((changed & data_line::clock) != 0) {
            on_clock();
        }
        write_data_changed_ =
            (changed & data_line::write_data) != 0 ? view_.now : write_data_changed_;
        if ((changed & lines & data_line::write_clock) != 0) {
            on_write_clock();
        }
    }
    void finish();

    bool write_clock_runs() const { return view_.now - write_.rose <= gap_.max(); }
    /// When the clock resumed after its last gap.
    duration switched_at() const { return switched_at_; }
    /// The servo clocks since the last call; nothing if there were others, or a fault among them.
    std::optional<unsigned> take_servo_clocks();
    /// A drive that has not been ready may have had no power, and then owes no clocks.
    bool excuses_silence(duration since) const {
        return view_.now - since > 1ms &&
               (unready_at_ >= since || !unit_.is(data_line::unit_ready));
    }
    void note_unready() { unready_at_ = view_.now; }

private:
    struct cycle {
        duration rose = unseen;
        duration period = unseen;
    };

    void on_clock();
    void on_switch(duration gap);
    bool judge_pulse(duration ended, duration width);
    void on_read_data();
    void judge_early_one();
    void on_write_clock();
    void judge_missing_write_clock();
    /// Returns whether the cycle that has just ended was within the rule.
    bool judge_cycle(cycle& clock, meter& rule, std::string_view device, const char* what);

    const rule_book& book_;
    const cable_view& view_;
    const unit_view& unit_;
    meter period_{book_, "wren.clock_period"};
    meter pulse_width_{book_, "wren.clock_pulse_width"};
    meter gap_{book_, "wren.clock_gap"};
    meter symmetry_{book_, "wren.clock_symmetry"};
    meter servo_valid_{book_, "wren.servo_clock_valid"};
    deadline data_idle_{book_, "wren.read_data_idle"};
    meter data_before_lock_{book_, "wren.read_data_before_lock"};
    meter read_setup_{book_, "wren.read_data_setup"};
    meter write_lead_{book_, "wren.write_clock_lead"};
    meter write_period_{book_, "wren.write_clock_period"};
    meter write_setup_{book_, "wren.write_data_setup"};

    cycle servo_;
    duration last_edge_ = unseen;
    duration switched_at_ = unseen;
    duration unready_at_ = unseen;
    duration read_data_changed_ = unseen;
    /// The width of a last pulse that a loss of power may have cut short.
    duration cut_pulse_ = unseen;
    duration read_began_ = unseen;
    /// The switch to read clocks has been seen in this read, and in any. The shortest leaves no
    /// gap.
    bool locked_ = false;
    bool shows_locks_ = false;
    /// A one that came early in a read, with no switch before it, and has not been reported.
    duration early_one_ = unseen;
    bool data_flows_ = false;
    bool idle_reported_ = false;
    /// A gap that begins by then is the switch back to servo clocks.
    duration may_switch_until_ = unseen;
    unsigned servo_clocks_ = 0;
    bool count_spoilt_ = true;

    cycle write_;
    duration write_clock_began_ = unseen;
    duration write_data_changed_ = unseen;
};

}  // namespace platter::wren::detail
