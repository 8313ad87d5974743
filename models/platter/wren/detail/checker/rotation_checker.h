#pragma once

#include <platter/wren/detail/checker/clock_checker.h>

namespace platter::wren::detail {

/// The rules about one data cable's INDEX and BYTE CLOCK. It keeps the unit's speed and sector.
class rotation_checker {
public:
    rotation_checker(const rule_book& book, const cable_view& view, unit_view& unit,
                     clock_checker& clocks)
        : book_(book), view_(view), unit_(unit), clocks_(clocks) {}

    void on_lines();
    void finish();

private:
    void on_byte_clock();
    void on_index();
    void judge_index_width(duration ended);
    void measure_speed();
    /// Returns whether the time since `since` kept the rule.
    bool judge_period(meter& rule, duration since, const char* what);

    const rule_book& book_;
    const cable_view& view_;
    unit_view& unit_;
    clock_checker& clocks_;
    meter index_period_{book_, "wren.index_period"};
    meter index_width_{book_, "wren.index_width"};
    meter byte_period_{book_, "wren.byte_clock_period"};
    meter byte_count_{book_, "wren.byte_clock_count"};
    meter clocks_per_byte_{book_, "wren.clocks_per_byte"};

    duration index_at_ = unseen;
    /// When an index ended that a loss of power may have cut short.
    duration index_cut_at_ = unseen;
    /// Since when an index has been due: the last one, or else the first byte clock.
    duration index_awaited_since_ = unseen;
    duration byte_at_ = unseen;
    /// Since the last index, unless one of them came out of time.
    std::optional<unsigned> bytes_counted_;
    /// From index.
    std::optional<unsigned> angle_;
    duration baseline_at_ = unseen;
    unsigned baseline_bytes_ = 0;
};

}  // namespace platter::wren::detail
