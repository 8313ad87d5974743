#include <platter/wren/detail/checker/rotation_checker.h>

namespace platter::wren::detail {

void rotation_checker::on_lines() {
    if (unit_.rose(data_line::byte_clock)) {
        on_byte_clock();
    }
    if (unit_.rose(data_line::index)) {
        on_index();
    } else if (unit_.fell(data_line::index) && index_at_ > 0ns &&
               !unit_.fell(data_line::unit_ready)) {
        // One that is there at time zero may have begun before the capture.
        if (unit_.is(data_line::unit_ready)) {
            judge_index_width(view_.now);
        } else {
            index_cut_at_ = view_.now;
        }
    }
}

void rotation_checker::judge_index_width(duration ended) {
    index_width_.measure(ended, ended - index_at_, unit_.name, "INDEX was {} wide");
}

bool rotation_checker::judge_period(meter& rule, duration since, const char* what) {
    const duration period = view_.now - since;
    return rule.measure(period > rule.max() ? since + rule.max() : view_.now, period, unit_.name,
                        what);
}

void rotation_checker::on_byte_clock() {
    const duration now = view_.now;
    const duration last = std::exchange(byte_at_, now);
    const std::optional<unsigned> clocks = clocks_.take_servo_clocks();
    const bool restarted = last != unseen && clocks_.excuses_silence(last);
    unit_.byte_clock_at = now;
    unit_.restarted_at = restarted ? now : unit_.restarted_at;
    if (const duration ended = std::exchange(index_cut_at_, unseen);
        ended != unseen && !restarted) {
        judge_index_width(ended);
    }
    if (last == unseen || restarted) {
        index_awaited_since_ = now;
        index_at_ = now - index_at_ < periods(4) ? index_at_ : unseen;
        bytes_counted_.reset();
        baseline_at_ = unseen;
    } else if (last > 0ns &&
               !judge_period(byte_period_, last, "BYTE CLOCK came {} after the last")) {
        bytes_counted_.reset();
    } else if (clocks) {
        clocks_per_byte_.require(now, *clocks == 8, unit_.name,
                                 "a byte clock did not last eight servo clocks");
    }
    if (bytes_counted_) {
        ++*bytes_counted_;
    }
    measure_speed();

    // The byte clock that comes with index, or just after it, is byte 0.
    const std::optional<sector_format>& format = view_.declared.format;
    if (format && angle_ && now - index_at_ > periods(4) && ++*angle_ % format->pitch() == 0 &&
        *angle_ / format->pitch() < format->sectors) {
        unit_.sector_at = now;
        unit_.slot = *angle_ / format->pitch();
    }
}

void rotation_checker::measure_speed() {
    constexpr unsigned baseline = 32;
    if (baseline_at_ != unseen && ++baseline_bytes_ < baseline) {
        return;
    }
    const double period = in_ns(view_.now - baseline_at_) / (8 * baseline);
    if (std::abs(period / nominal_period_ns - 1) < 0.15) {
        unit_.period_ns = period;
    }
    baseline_at_ = view_.now;
    baseline_bytes_ = 0;
}

void rotation_checker::on_index() {
    constexpr const char* what = "INDEX came {} after the last";
    const duration now = view_.now;
    const duration last = std::exchange(index_at_, now);
    const duration awaited = std::exchange(index_awaited_since_, now);
    if (byte_at_ != unseen && clocks_.excuses_silence(byte_at_)) {
        bytes_counted_.reset();
    } else if (last != unseen) {
        if (judge_period(index_period_, last, what) && bytes_counted_ && byte_at_ != unseen) {
            byte_count_.require(now, *bytes_counted_ == track_bytes, unit_.name,
                                "a revolution did not have 10,080 byte clocks");
        }
    } else if (awaited != unseen && now - awaited > index_period_.max()) {
        index_period_.overdue(awaited, now, unit_.name, "no INDEX came for {}");
    }
    bytes_counted_ = 0;
    angle_ = 0;
    unit_.sector_at = now;
    unit_.slot = 0;
}

void rotation_checker::finish() {
    const duration now = view_.now;
    if (!unit_.is(data_line::unit_ready) ||
        (byte_at_ != unseen && clocks_.excuses_silence(byte_at_))) {
        return;
    }
    if (byte_at_ != unseen && now - byte_at_ > byte_period_.max()) {
        byte_period_.overdue(std::exchange(byte_at_, unseen), now, unit_.name,
                             "no BYTE CLOCK came for {}");
    }
    if (index_awaited_since_ != unseen && now - index_awaited_since_ > index_period_.max()) {
        index_period_.overdue(std::exchange(index_awaited_since_, unseen), now, unit_.name,
                              "no INDEX came for {}");
    }
}

}  // namespace platter::wren::detail
