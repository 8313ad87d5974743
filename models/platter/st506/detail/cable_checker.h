#pragma once

#include <platter/st506/detail/seek_checker.h>

namespace platter::st506::detail {

/// Judges an ST506 controller's cables from (time, lines). It knows nothing of SystemC.
class cable_checker {
public:
    cable_checker(rule_book book, const profile& declared);

    void name_devices(const std::string& controller, const std::string& drive0,
                      const std::string& drive1);

    /// The settled lines of an instant later than the last.
    void sample(duration now, line_set command, line_set data0, line_set data1) {
        view_.now = now;
        const bool reselected =
            (((data0 ^ data_[0].lines) | (data1 ^ data_[1].lines)) & data_line::selected) != 0;
        if (command != view_.lines || reselected) {
            on_command(command, {data0, data1});
        }
        if (data0 != data_[0].lines) {
            on_data(0, data0);
        }
        if (data1 != data_[1].lines) {
            on_data(1, data1);
        }
    }

    void finish(duration now);

private:
    struct data_state {
        line_set lines = 0;
        duration read_rose{};
        duration write_rose{};
        /// The read pulse that is high is not the first since the drive last gated its data.
        bool read_whole = false;
        bool write_under_way = false;
        bool write_misplaced = false;
    };

    void on_command(line_set command, const std::array<line_set, 2>& data);
    void judge_selection(const std::array<line_set, 2>& data);
    void judge_writing();
    void judge_read_recovery();
    void judge_index();
    void judge_index_period(duration since);
    void judge_missing_index();
    void on_data(unsigned unit, line_set lines);
    void on_write_pulse(unsigned unit);

    rule_book book_;
    cable_view view_;
    seek_checker seeks_{book_, view_};
    meter single_select_{book_, "st506.single_select"};
    meter write_while_seeking_{book_, "st506.write_while_seeking"};
    deadline write_gate_to_data_{book_, "st506.write_gate_to_data"};
    meter write_pulse_width_{book_, "st506.write_pulse_width"};
    meter write_pulse_spacing_{book_, "st506.write_pulse_spacing"};
    deadline outputs_gated_{book_, "st506.outputs_gated"};
    std::array<deadline, 2> drive_selected_{
        {{book_, "st506.drive_selected"}, {book_, "st506.drive_selected"}}};
    deadline write_fault_{book_, "st506.write_fault"};
    meter index_period_{book_, "st506.index_period"};
    meter index_width_{book_, "st506.index_width"};
    deadline head_switch_{book_, "st506.head_switch_time"};
    deadline write_to_read_{book_, "st506.write_to_read_time"};
    meter read_pulse_width_{book_, "st506.read_pulse_width"};

    std::array<data_state, 2> data_;
    duration command_changed_at_{};
    duration gate_opened_at_ = -1s;
    /// Until then the drive may still be gating its read data, and so cut a pulse short.
    duration read_gated_until_ = -1s;
    /// There was read data when WRITE GATE last opened, so the track is not blank.
    bool wrote_over_data_ = false;
    /// The last leading edge of INDEX, or if there was none, since when one could have been seen.
    std::optional<duration> index_awaited_since_;
    bool index_seen_ = false;
    bool index_was_early_ = false;
    std::string_view index_drive_;
};

}  // namespace platter::st506::detail
