#pragma once

#include <platter/wren/detail/checker/clock_checker.h>
#include <platter/wren/detail/checker/seek_checker.h>

namespace platter::wren::detail {

/// The rules about READ ENABLE and WRITE ENABLE that hold in any format, and about WRITE FAULT.
class gate_checker {
public:
    gate_checker(const rule_book& book, const cable_view& view, const seek_checker& seeks)
        : book_(book), view_(view), seeks_(seeks) {}

    /// `clocks` is the selected drive's.
    void on_command(const clock_checker& clocks);
    /// Call it at each instant of a write too, since a write clock can stop at any time.
    void judge_safety(const clock_checker& clocks);
    void finish();

private:
    struct fault_state {
        /// It was seen to be true, and no RTZ has come since.
        bool latched = false;
        /// The pins showed why. Otherwise the cause is inside the drive, and may outlast an RTZ.
        bool explained = false;
    };

    void judge_heads();
    void judge_gates();
    void judge_latch();
    bool head_exists() const {
        return head_of(view_.lines) < view_.declared.drives[view_.unit()].heads;
    }

    const rule_book& book_;
    const cable_view& view_;
    const seek_checker& seeks_;
    meter invalid_head_{book_, "wren.invalid_head"};
    meter head_to_read_{book_, "wren.head_to_read"};
    meter head_to_write_{book_, "wren.head_to_write"};
    meter enable_to_head_{book_, "wren.enable_to_head"};
    meter read_with_write_{book_, "wren.read_with_write"};
    meter write_when_not_ready_{book_, "wren.write_when_not_ready"};
    meter read_when_not_ready_{book_, "wren.read_when_not_ready"};
    meter read_to_write_{book_, "wren.read_to_write"};
    meter write_to_read_{book_, "wren.write_to_read"};
    deadline write_fault_{book_, "wren.write_fault"};
    meter fault_latched_{book_, "wren.write_fault_latched"};
    deadline fault_reset_{book_, "wren.write_fault_reset"};

    duration head_changed_ = unseen;
    duration enable_ended_ = unseen;
    std::array<duration, 3> write_ended_{unseen, unseen, unseen};
    std::array<fault_state, 3> faults_;
    /// Whether a late WRITE FAULT is sure to be the drive's doing.
    bool reset_owed_ = false;
};

}  // namespace platter::wren::detail
