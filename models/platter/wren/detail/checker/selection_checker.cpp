#include <platter/wren/detail/checker/selection_checker.h>

namespace platter::wren::detail {
namespace {

constexpr const char* late_release = "a status line was asserted {} after deselection";

}  // namespace

void selection_checker::on_command() {
    const duration now = view_.now;
    const line_set select = view_.lines & line::select;
    if (view_.changed(line::select)) {
        copies_judged_ = gating_reported_ = false;
        ready_valid_.abandon(now);
        deselect_time_.abandon(now);
    }
    if (view_.fell(line::select)) {
        on_deselection();
    }
    if (view_.rose(line::select) &&
        single_select_.require(now, (select & (select - 1)) == 0, view_.controller,
                               "more than one drive was selected")) {
        // A controller needs a while to notice that a drive has lost its power.
        const bool up = view_.drive().has_been_ready && !view_.drive().is_cut_off(now - 1ms);
        select_before_ready_.require(now, up, view_.controller,
                                     "a drive was selected before its UNIT READY had been true");
    }
    if (view_.rose(line::step | line::rtz | line::read_enable | line::write_enable)) {
        command_unselected_.require(now, select != 0, view_.controller,
                                    "a command came with no drive selected");
    }
    constexpr line_set commands = line::rtz | line::read_enable | line::write_enable;
    if (view_.selected() && view_.is(commands) && view_.rose(line::select | commands)) {
        view_.judge_since(select_to_command_, view_.selected_at,
                          "RTZ, READ ENABLE or WRITE ENABLE was true {} after selection");
    }
    if (view_.selected()) {
        step_ended_ = view_.fell(line::step) ? now : step_ended_;
        write_ended_ = view_.fell(line::write_enable) ? now : write_ended_;
    }
    judge_ready();
}

void selection_checker::on_deselection() {
    view_.judge_since_end(step_to_deselect_, line::step, std::exchange(step_ended_, unseen),
                          "the drive was deselected {} after a step");
    view_.judge_since_end(write_to_deselect_, line::write_enable,
                          std::exchange(write_ended_, unseen),
                          "the drive was deselected {} after WRITE ENABLE");
    if ((view_.before & view_.lines & (line::read_enable | line::rtz)) != 0) {
        command_unselected_.require(view_.now, false, view_.controller,
                                    "the drive was deselected during READ ENABLE or RTZ");
    }
    last_drive_ = view_.units[cable_view::unit_in(view_.before & ~view_.lines)].name;
    lingering_until_ = view_.now + view_.round_trip + deselect_time_.max();
    if (!view_.selected()) {
        deselect_time_.start(view_.now + view_.round_trip, last_drive_, late_release);
    }
}

void selection_checker::judge_ready() {
    const unit_view& drive = view_.drive();
    if ((view_.lines & line::select) != 1U << view_.unit() || !drive.has_been_ready) {
        return;
    }
    const bool shown = view_.is(line::ready);
    const bool wrong = shown != drive.is(data_line::unit_ready);
    const bool selecting = view_.changed(line::select);
    if ((wrong || selecting) && !ready_valid_.running()) {
        const duration since = view_.now + (selecting ? view_.round_trip : 0ns);
        ready_valid_.start(shown ? std::max(since, lingering_until_ - ready_valid_.max()) : since,
                           drive.name, "DRIVE READY disagreed with UNIT READY for {}");
    }
    if (!wrong) {
        ready_valid_.meet(view_.now);
    }
}

void selection_checker::on_status() {
    if (view_.selected()) {
        copied_ |= view_.lines | view_.before;
        judge_copy(data_line::index, line::index);
        judge_copy(data_line::byte_clock, line::byte_clock);
        return;
    }
    if (view_.is(line::status) && !deselect_time_.running() && !gating_reported_) {
        const bool ever_selected = lingering_until_ != unseen;
        deselect_time_.start(ever_selected ? lingering_until_ - deselect_time_.max() : 0ns,
                             last_drive_, late_release);
    } else if (!view_.is(line::status) && !deselect_time_.meet(view_.now)) {
        gating_reported_ = true;
    }
}

// A pulse that began once the drive had to be selected must have a twin by the time that it ends.
void selection_checker::judge_copy(line_set radial, line_set chained) {
    const unit_view& drive = view_.drive();
    const duration since = view_.selected_at + view_.round_trip;
    if (!copies_judged_ && view_.rose(chained) && view_.now - since <= select_time_.max()) {
        copies_judged_ = true;
        select_time_.overdue(since, view_.now, drive.name, "");
    }
    if (drive.rose(radial)) {
        copied_ = (copied_ & ~chained) | (view_.lines & chained);
    }
    if (!drive.fell(radial) || view_.now - since <= select_time_.max() || gating_reported_) {
        return;
    }
    if ((copied_ & chained) != 0) {
        select_time_.pass();
    } else {
        gating_reported_ = true;
        select_time_.overdue(since, view_.now, drive.name,
                             "INDEX or BYTE CLOCK was missing from the command cable {} after "
                             "selection");
    }
}

void selection_checker::finish() {
    ready_valid_.abandon(view_.now);
    deselect_time_.abandon(view_.now);
}

}  // namespace platter::wren::detail
