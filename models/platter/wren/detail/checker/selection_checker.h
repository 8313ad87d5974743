#pragma once

#include <platter/wren/detail/checker/cable_view.h>

namespace platter::wren::detail {

/// The rules about selection, and the gating of the command cable's status lines.
class selection_checker {
public:
    selection_checker(const rule_book& book, const cable_view& view) : book_(book), view_(view) {}

    /// A control line, READY, WRITE FAULT or a UNIT READY has changed.
    void on_command();
    /// Any status line has changed, or the INDEX or BYTE CLOCK of a data cable.
    void on_status();
    void finish();

private:
    void on_deselection();
    void judge_ready();
    void judge_copy(line_set radial, line_set chained);

    const rule_book& book_;
    const cable_view& view_;
    meter single_select_{book_, "wren.single_select"};
    meter select_before_ready_{book_, "wren.select_before_ready"};
    meter command_unselected_{book_, "wren.command_unselected"};
    meter select_to_command_{book_, "wren.select_to_command"};
    meter step_to_deselect_{book_, "wren.step_to_deselect"};
    meter write_to_deselect_{book_, "wren.write_to_deselect"};
    deadline ready_valid_{book_, "wren.ready_valid"};
    meter select_time_{book_, "wren.select_time"};
    deadline deselect_time_{book_, "wren.deselect_time"};

    duration step_ended_ = unseen;
    duration write_ended_ = unseen;
    /// Until then a deselected drive may still be driving the status lines.
    duration lingering_until_ = unseen;
    std::string_view last_drive_;
    /// The command cable's pulses that have been seen since their radial twins last ended.
    line_set copied_ = 0;
    bool copies_judged_ = false;
    bool gating_reported_ = false;
};

}  // namespace platter::wren::detail
