#include <platter/wren/detail/checker/gate_checker.h>

namespace platter::wren::detail {
namespace {

constexpr line_set enables = line::read_enable | line::write_enable;

}  // namespace

void gate_checker::on_command(const clock_checker& clocks) {
    judge_heads();
    if (view_.selected()) {
        judge_gates();
    }
    judge_safety(clocks);
    judge_latch();
}

void gate_checker::judge_heads() {
    if (view_.changed(line::head)) {
        if (view_.selected() && !view_.changed(line::select)) {
            view_.judge_since_end(enable_to_head_, enables, enable_ended_,
                                  "the head changed {} after READ ENABLE or WRITE ENABLE");
        }
        head_changed_ = view_.now;
    }
    if (view_.fell(enables)) {
        enable_ended_ = view_.now;
    }
}

void gate_checker::judge_gates() {
    const duration now = view_.now;
    const unit_view& drive = view_.drive();
    duration& write_ended = write_ended_[view_.unit()];
    write_ended = view_.fell(line::write_enable) ? now : write_ended;
    if (view_.rose(line::step | line::rtz) && view_.was(line::write_enable) && drive.writing) {
        write_when_not_ready_.require(now, false, view_.controller,
                                      "a seek came while WRITE ENABLE was true");
    }
    if (!view_.rose(enables)) {
        return;
    }
    invalid_head_.require(now, head_exists(), view_.controller,
                          "a read or a write began on a head that the drive lacks");
    if (!read_with_write_.require(now, (view_.lines & enables) != enables, view_.controller,
                                  "READ ENABLE and WRITE ENABLE were both true")) {
        return;
    }
    const bool ready = view_.ready(view_.unit()).value_or(true) && !seeks_.seeking();
    if (drive.reading) {
        read_when_not_ready_.require(now, ready, view_.controller,
                                     "READ ENABLE came while the drive was not ready");
        view_.judge_since(head_to_read_, head_changed_,
                          "READ ENABLE came {} after the head changed");
        view_.judge_since(write_to_read_, write_ended, "READ ENABLE came {} after a write");
        return;
    }
    view_.judge_since(head_to_write_, head_changed_, "WRITE ENABLE came {} after the head changed");
    if (drive.read_ended != unseen) {
        read_to_write_.measure(now, drive.at_nominal_speed(now - drive.read_ended),
                               view_.controller, "WRITE ENABLE came {} after a read");
    }
    write_when_not_ready_.require(now, ready, view_.controller,
                                  "WRITE ENABLE came while the drive was not ready");
}

void gate_checker::judge_safety(const clock_checker& clocks) {
    if (view_.selected() && view_.drive().is_cut_off(view_.now)) {
        write_fault_.cancel();
        return;
    }
    const bool unsafe = view_.selected() && view_.is(line::write_enable) &&
                        (view_.is(line::read_enable | line::offset_strobe) || !head_exists() ||
                         !view_.ready(view_.unit()).value_or(true) || !clocks.write_clock_runs());
    if (!unsafe) {
        write_fault_.abandon(view_.now);
        return;
    }
    fault_state& fault = faults_[view_.unit()];
    if (!fault.explained) {
        fault.explained = true;
        write_fault_.start(view_.now + view_.round_trip, view_.drive().name,
                           "an unsafe write went on for {} with no WRITE FAULT");
    }
    if (view_.is(line::write_fault)) {
        write_fault_.meet(view_.now);
    }
}

void gate_checker::judge_latch() {
    const duration now = view_.now;
    const bool shown = view_.is(line::write_fault);
    if (view_.changed(line::select) || !view_.selected()) {
        finish();
        if (view_.selected() && view_.is(line::rtz)) {
            faults_[view_.unit()] = {};
        }
        return;
    }
    fault_state& fault = faults_[view_.unit()];
    const unit_view& drive = view_.drive();
    if (view_.rose(line::rtz)) {
        if (view_.was(line::write_fault) && !view_.just_selected()) {
            fault_reset_.start(now + view_.round_trip, drive.name,
                               "WRITE FAULT was still true {} after RTZ");
        }
        reset_owed_ = fault.explained && !view_.is(line::write_enable);
        fault = {};
    }
    if (fault_reset_.running()) {
        if (!shown) {
            fault_reset_.meet(now);
        }
    } else if (drive.has_been_ready && !drive.is(data_line::unit_ready) && !seeks_.seeking()) {
        // The drive may have lost its power, which clears the latch too.
        fault.latched = false;
    } else if (!view_.status_is_fresh() && fault.latched) {
        fault.latched =
            fault_latched_.require(now, shown, drive.name, "WRITE FAULT was cleared with no RTZ");
    } else if (!view_.status_is_fresh()) {
        fault.latched = shown;
    }
    fault.explained = fault.explained && (shown || view_.is(line::write_enable));
}

void gate_checker::finish() {
    write_fault_.abandon(view_.now);
    reset_owed_ ? fault_reset_.abandon(view_.now) : fault_reset_.cancel();
}

}  // namespace platter::wren::detail
