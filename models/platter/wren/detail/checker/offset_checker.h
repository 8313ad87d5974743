#pragma once

#include <platter/wren/detail/checker/cable_view.h>

namespace platter::wren::detail {

/// The rules about offsets and the early and late strobes.
class offset_checker {
public:
    offset_checker(const rule_book& book, const cable_view& view) : book_(book), view_(view) {}

    void on_command();

private:
    void on_strobe();
    void judge_selection();
    void judge_use();

    const rule_book& book_;
    const cable_view& view_;
    meter before_reread_{book_, "wren.offset_before_reread"};
    meter settle_{book_, "wren.offset_settle"};
    meter write_in_offset_{book_, "wren.write_in_offset"};
    meter seek_in_offset_{book_, "wren.seek_in_offset"};
    meter select_to_offset_{book_, "wren.select_to_offset"};
    meter offset_to_deselect_{book_, "wren.offset_to_deselect"};
    meter direction_{book_, "wren.offset_direction"};
    meter setup_{book_, "wren.offset_setup"};
    meter hold_{book_, "wren.offset_hold"};
    meter offset_during_read_{book_, "wren.offset_during_read"};
    meter strobe_during_read_{book_, "wren.strobe_during_read"};
    meter early_with_late_{book_, "wren.early_with_late"};

    /// By drive: when its heads last began to move to an offset or back, and whether it has been
    /// read since its last seek.
    std::array<duration, 3> moved_{unseen, unseen, unseen};
    std::array<bool, 3> tried_{};
    duration strobe_rose_ = unseen;
    duration strobe_fell_ = unseen;
    duration direction_rose_ = unseen;
};

}  // namespace platter::wren::detail
