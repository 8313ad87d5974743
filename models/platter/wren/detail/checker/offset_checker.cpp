#include <platter/wren/detail/checker/offset_checker.h>

namespace platter::wren::detail {
namespace {

constexpr line_set direction_lines = line::early_plus | line::late_minus;

}  // namespace

void offset_checker::on_command() {
    judge_selection();
    if (view_.rose(direction_lines)) {
        direction_rose_ = view_.now;
    }
    if (!view_.selected()) {
        return;
    }
    if (view_.rose(direction_lines | line::select) && view_.is(direction_lines)) {
        early_with_late_.require(view_.now, (view_.lines & direction_lines) != direction_lines,
                                 view_.controller, "EARLY/PLUS and LATE/MINUS were both true");
    }
    if (view_.rose(line::offset_strobe)) {
        on_strobe();
    } else if (view_.fell(direction_lines)) {
        view_.judge_since(hold_, std::exchange(strobe_rose_, unseen),
                          "the offset's direction was dropped {} after OFFSET STROBE");
    }
    if (view_.changed(line::offset_strobe)) {
        moved_[view_.unit()] = view_.now;
        strobe_fell_ = view_.now;
    }
    judge_use();
}

void offset_checker::judge_selection() {
    if (view_.fell(line::select)) {
        view_.judge_since_end(offset_to_deselect_, line::offset_strobe,
                              std::exchange(strobe_fell_, unseen),
                              "the drive was deselected {} after OFFSET STROBE");
        strobe_rose_ = unseen;
    }
    if (view_.selected() && view_.is(line::offset_strobe) &&
        view_.rose(line::select | line::offset_strobe)) {
        view_.judge_since(select_to_offset_, view_.selected_at,
                          "OFFSET STROBE was true {} after selection");
    }
}

void offset_checker::on_strobe() {
    before_reread_.require(view_.now, tried_[view_.unit()], view_.controller,
                           "an offset came before any read of this cylinder");
    if (direction_.require(view_.now, view_.is(direction_lines), view_.controller,
                           "OFFSET STROBE came with neither OFFSET PLUS nor OFFSET MINUS")) {
        view_.judge_since(setup_, direction_rose_, "OFFSET STROBE came {} after its direction");
        strobe_rose_ = view_.now;
    }
}

void offset_checker::judge_use() {
    const duration now = view_.now;
    const bool offset = view_.is(line::offset_strobe);
    if (view_.rose(line::step | line::rtz)) {
        tried_[view_.unit()] = false;
        seek_in_offset_.require(now, !offset, view_.controller,
                                "a seek came while OFFSET STROBE was true");
    }
    if (view_.rose(line::write_enable) || view_.met(line::write_enable, line::offset_strobe)) {
        write_in_offset_.require(now, !offset, view_.controller,
                                 "WRITE ENABLE and OFFSET STROBE were both true");
    }
    if (view_.rose(line::read_enable) || (view_.rose(line::write_enable) && !offset)) {
        view_.judge_since(settle_, moved_[view_.unit()],
                          "a read or a write began {} after OFFSET STROBE changed");
    }
    if (view_.rose(line::read_enable)) {
        tried_[view_.unit()] = true;
    }
    const bool reading = view_.is(line::read_enable) && view_.was(line::read_enable);
    if (view_.changed(line::offset_strobe)) {
        offset_during_read_.require(now, !reading, view_.controller,
                                    "OFFSET STROBE changed during a read");
    }
    if (offset && view_.fell(direction_lines)) {
        strobe_during_read_.require(
            now, !reading, view_.controller,
            "EARLY/PLUS or LATE/MINUS dropped during a read with an offset");
    }
}

}  // namespace platter::wren::detail
