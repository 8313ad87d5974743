#include <platter/wren/detail/checker/seek_checker.h>

namespace platter::wren::detail {

seek_checker::seek_checker(const rule_book& book, const cable_view& view)
    : book_(book), view_(view), drives_{drive_state(book), drive_state(book), drive_state(book)} {}

void seek_checker::drive_state::cancel_waits() {
    for (deadline* wait : {&step_to_busy, &rtz_to_busy, &rtz_time, &one_track_time, &seek_time}) {
        wait->cancel();
    }
}

void seek_checker::on_command() {
    const duration now = view_.now;
    for (unsigned unit = 0; unit < drives_.size(); ++unit) {
        follow(unit);
        drives_[unit].train_open &= !view_.changed(line::select | line::direction);
    }
    if (view_.fell(line::step) && step_began_ != unseen) {
        view_.judge_since(step_width_, std::exchange(step_began_, unseen), "STEP was {} wide");
        step_ended_ = now;
    }
    if (view_.changed(line::direction)) {
        view_.judge_since(direction_hold_, step_began_ != unseen ? now : step_ended_,
                          "DIRECTION changed {} after a step");
        direction_changed_ = now;
    }
    if (view_.fell(line::rtz)) {
        view_.judge_since(rtz_width_, std::exchange(rtz_began_, unseen), "RTZ was {} wide");
    }
    if (!view_.selected()) {
        return;
    }
    drive_state& drive = drives_[view_.unit()];
    if (view_.changed(line::head | line::offset_strobe) && !view_.changed(line::select)) {
        drive.disturbed = now;
        ready_steady_.pass();
    }
    drive.may_fault = drive.may_fault || view_.is(line::write_enable);
    if (view_.rose(line::rtz)) {
        on_rtz(drive);
    } else if (view_.rose(line::step)) {
        on_step(drive);
    }
    follow(view_.unit());
}

void seek_checker::on_step(drive_state& drive) {
    const duration now = view_.now;
    const std::string& name = view_.drive().name;
    step_began_ = now;
    view_.judge_since(select_to_step_, view_.selected_at, "STEP came {} after selection");
    view_.judge_since(direction_setup_, direction_changed_, "STEP came {} after DIRECTION changed");
    view_.judge_since(step_gap_, step_ended_, "STEP was false for {}");
    constexpr const char* period = "STEP came {} after the last";
    view_.judge_since(step_period_, drive.last_step, period);

    if (drive.seeking && drive.train_open) {
        drive.one_track_time.cancel();
        if (drive.seek_time.running()) {
            drive.full_rate = drive.full_rate && slow_step_.measure(now, now - drive.last_step,
                                                                    view_.controller, period);
            if (!drive.full_rate) {
                drive.seek_time.start(now + view_.round_trip, name,
                                      "a seek went on for {} after its last step");
            }
        }
    } else if (step_when_not_ready_.require(now, !drive.seeking && drive.was_ready,
                                            view_.controller,
                                            "a seek began while the drive was not ready")) {
        const duration heard = now + view_.round_trip;
        drive.seen_busy = false;
        drive.legal = drive.full_rate = true;
        drive.may_fault = view_.is(line::write_fault | line::write_enable);
        drive.began = now;
        drive.step_to_busy.start(heard, name, "the drive still looked ready {} after a step");
        drive.one_track_time.start(heard, name, "a seek of one track went on for {}");
        drive.seek_time.start(heard, name, "a seek went on for {}");
    } else {
        drive.legal = false;
        drive.one_track_time.cancel();
        drive.seek_time.cancel();
    }
    drive.seeking = drive.train_open = true;
    drive.last_step = now;
    count_step(drive);
}

// A drive that is sent past either end returns to zero, for which a seek's time is not enough.
void seek_checker::count_step(drive_state& drive) const {
    drive.cylinder += view_.is(line::direction) ? 1 : -1;
    if (!is_outside(view_.unit())) {
        return;
    }
    drive.one_track_time.cancel();
    drive.seek_time.cancel();
    if (drive.legal) {
        drive.rtz_time.start(view_.now + view_.round_trip, view_.drive().name,
                             "a return to zero went on for {} after a step past the end");
    }
}

bool seek_checker::is_outside(unsigned unit) const {
    const int cylinder = drives_[unit].cylinder;
    return cylinder < 0 || cylinder >= static_cast<int>(view_.declared.drives[unit].cylinders);
}

void seek_checker::judge_overtravel(unsigned unit) {
    drive_state& drive = drives_[unit];
    if (drive.legal && !drive.may_fault && view_.is(1U << unit) && !view_.status_is_fresh()) {
        overtravel_fault_.require(view_.now, !view_.is(line::write_fault), view_.units[unit].name,
                                  "the drive came back from past the end with WRITE FAULT");
    }
    drive.cylinder = 0;
}

void seek_checker::on_rtz(drive_state& drive) {
    const duration heard = view_.now + view_.round_trip;
    const std::string& name = view_.drive().name;
    rtz_began_ = view_.now;
    drive.one_track_time.abandon(view_.now);
    drive.seek_time.abandon(view_.now);
    drive.rtz_time.abandon(view_.now);
    if (drive.was_ready && !view_.just_selected()) {
        drive.rtz_to_busy.start(heard, name, "the drive still looked ready {} after RTZ");
    }
    // A drive that is not ready for some other reason owes no return to zero.
    if (drive.was_ready || drive.seeking) {
        drive.rtz_time.start(heard, name, "a return to zero went on for {}");
        drive.seeking = true;
        drive.seen_busy = !drive.was_ready;
    }
    drive.began = view_.now;
    drive.train_open = false;
    drive.cylinder = 0;
}

void seek_checker::follow(unsigned unit) {
    const duration now = view_.now;
    drive_state& drive = drives_[unit];
    const std::optional<bool> ready = view_.ready(unit);
    const unit_view& radial = view_.units[unit];
    if (radial.is_cut_off(now) || (drive.seeking && radial.restarted_at > drive.began)) {
        // A drive with no power owes no seek, and will load its heads on track 0.
        drive.cancel_waits();
        drive.cylinder = 0;
    }
    if (!ready) {
        // Out of sight, nothing is held against the drive, nor against what the controller does
        // next.
        drive.cancel_waits();
        drive.seeking = false;
        drive.was_ready = true;
        return;
    }
    const duration response = drive.step_to_busy.max() + view_.round_trip;
    const bool dropped = std::exchange(drive.was_ready, *ready) && !*ready;
    if (dropped && !drive.seeking && now - drive.disturbed <= response) {
        ready_steady_.require(now, false, view_.units[unit].name,
                              "the drive became not ready on a change of head or an offset");
    }
    if (!*ready) {
        drive.step_to_busy.meet(now);
        drive.rtz_to_busy.meet(now);
        drive.seen_busy = true;
    } else if (drive.seeking && (drive.seen_busy || now - drive.began > response)) {
        drive.step_to_busy.abandon(now);
        drive.rtz_to_busy.abandon(now);
        if (drive.one_track_time.running()) {
            drive.seek_time.cancel();
        }
        for (deadline* wait : {&drive.rtz_time, &drive.one_track_time, &drive.seek_time}) {
            drive.seen_busy ? static_cast<void>(wait->meet(now)) : wait->cancel();
        }
        drive.seeking = false;
        if (is_outside(unit)) {
            judge_overtravel(unit);
        }
    }
}

void seek_checker::finish() {
    for (unsigned unit = 0; unit < drives_.size(); ++unit) {
        drive_state& drive = drives_[unit];
        if (view_.units[unit].is_cut_off(view_.now)) {
            continue;
        }
        drive.step_to_busy.abandon(view_.now);
        drive.rtz_to_busy.abandon(view_.now);
        if (drive.seen_busy) {
            drive.rtz_time.abandon(view_.now);
            (drive.one_track_time.running() ? drive.one_track_time : drive.seek_time)
                .abandon(view_.now);
        }
    }
    if (rtz_began_ != unseen && view_.now - rtz_began_ > rtz_width_.max()) {
        rtz_width_.overdue(std::exchange(rtz_began_, unseen), view_.now, view_.controller,
                           "RTZ was still true after {}");
    }
}

}  // namespace platter::wren::detail
