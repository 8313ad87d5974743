#include <platter/wren/detail/checker/clock_checker.h>

namespace platter::wren::detail {
namespace {

constexpr const char* stray_read_data = "READ DATA was true {} after READ ENABLE";
constexpr const char* no_clock = "no clock came for {}";

}  // namespace

void clock_checker::on_gates(bool was_reading, bool was_writing) {
    const duration now = view_.now;
    if (unit_.reading != was_reading) {
        data_flows_ = idle_reported_ = locked_ = false;
        read_began_ = now;
        count_spoilt_ = true;
        data_idle_.abandon(now);
        if (was_reading) {
            may_switch_until_ = now + view_.round_trip + servo_valid_.max();
            data_idle_.start(now + view_.round_trip, unit_.name, stray_read_data);
        }
        if (was_reading && (unit_.lines & unit_.before & data_line::read_data) == 0) {
            data_idle_.meet(now);
        }
    }
    if (unit_.writing && !was_writing) {
        const duration lead = write_clock_runs() ? now - write_clock_began_ : 0ns;
        write_lead_.measure(now, unit_.at_nominal_speed(lead), view_.controller,
                            "WRITE ENABLE came {} after the write clocks began");
        write_ = write_clock_runs() ? write_ : cycle{};
    } else if (was_writing && !unit_.writing) {
        judge_missing_write_clock();
    }
}

[[gnu::always_inline]] inline bool clock_checker::judge_cycle(cycle& clock, meter& rule,
                                                              std::string_view device,
                                                              const char* what) {
    const duration now = view_.now;
    const auto [rose, last_period] = std::exchange(clock, cycle{now, unseen});
    if (rose == unseen) {
        return true;
    }
    const duration period = now - rose;
    if (!rule.measure(period > rule.max() ? rose + rule.max() : now, period, device, what)) {
        return false;
    }
    clock.period = period;
    if ((unit_.reading || unit_.writing) && last_period != unseen) {
        // One odd cycle differs from both its neighbours, and is reported once.
        if (!symmetry_.measure(now, std::chrono::abs(period - last_period), device,
                               "a clock cycle differed from the last by {}")) {
            clock.period = unseen;
        }
    }
    return true;
}

void clock_checker::on_clock() {
    const duration now = view_.now;
    const duration last = std::exchange(last_edge_, now);
    const duration width = now - last;
    if (cut_pulse_ != unseen) {
        const duration held = std::exchange(cut_pulse_, unseen);
        count_spoilt_ = excuses_silence(last) || !judge_pulse(last, held) || count_spoilt_;
    }
    if (width > period_.max() - pulse_width_.min()) {
        if (last == unseen || excuses_silence(last)) {
            servo_ = {};
            count_spoilt_ = true;
        } else if ((unit_.reading && !data_flows_) || last <= may_switch_until_) {
            on_switch(width);
        }
    }
    bool cycle_kept = true;
    if (unit_.is(data_line::clock)) {
        ++servo_clocks_;
        cycle_kept = judge_cycle(servo_, period_, unit_.name, "a clock cycle took {}");
        if (read_data_changed_ != unseen && unit_.reading) {
            read_setup_.measure(now, now - read_data_changed_, unit_.name,
                                "READ DATA changed {} before the read clock");
        }
        read_data_changed_ = unseen;
    }
    if (cycle_kept && width < pulse_width_.min() && !unit_.is(data_line::unit_ready)) {
        // Only the next edge will tell whether the drive has lost its power.
        cut_pulse_ = width;
    } else if (!cycle_kept || (last != unseen && !judge_pulse(now, width))) {
        count_spoilt_ = true;
    }
}

inline bool clock_checker::judge_pulse(duration ended, duration width) {
    return pulse_width_.measure(ended, width, unit_.name,
                                "the clock stayed high or low for only {}");
}

[[gnu::noinline]] void clock_checker::on_switch(duration gap) {
    const duration now = view_.now;
    const duration began = now - gap;
    servo_ = {};
    count_spoilt_ = true;
    switched_at_ = now;
    if (unit_.reading && began > may_switch_until_) {
        locked_ = shows_locks_ = true;
        judge_early_one();
    }
    const bool short_enough = gap_.measure(began + gap_.max(), unit_.at_nominal_speed(gap),
                                           unit_.name, "the clock had no transition for {}");
    if (short_enough && began <= may_switch_until_) {
        const duration since = unit_.read_ended + view_.round_trip;
        servo_valid_.overdue(since, since + unit_.at_nominal_speed(now - since), unit_.name,
                             "servo clocks returned {} after READ ENABLE");
    }
}

void clock_checker::on_read_data() {
    const duration now = view_.now;
    if (unit_.reading) {
        read_data_changed_ = now;
        if (data_flows_ && locked_) {
            return;
        }
        const bool one = unit_.is(data_line::read_data) && now > may_switch_until_;
        // A drive may have locked unseen, but no field comes within 88 periods of READ ENABLE.
        if (one && !locked_ && now - read_began_ < periods(88)) {
            early_one_ = early_one_ == unseen ? now : early_one_;
            judge_early_one();
        } else {
            data_flows_ = data_flows_ || one;
        }
    } else if (!unit_.is(data_line::read_data)) {
        idle_reported_ = !data_idle_.meet(now) || idle_reported_;
    } else if (!data_idle_.running() && !idle_reported_) {
        data_idle_.start(std::max<duration>(unit_.read_ended + view_.round_trip, 0ns), unit_.name,
                         stray_read_data);
    }
}

void clock_checker::judge_early_one() {
    if (shows_locks_) {
        const duration one = std::exchange(early_one_, unseen);
        data_before_lock_.require(one, one == unseen, unit_.name,
                                  "READ DATA was true before the switch to read clocks");
    }
}

void clock_checker::on_write_clock() {
    const duration now = view_.now;
    const duration changed = std::exchange(write_data_changed_, unseen);
    if (!write_clock_runs()) {
        write_clock_began_ = now;
    }
    if (!unit_.writing) {
        write_ = {now, unseen};
    } else if (judge_cycle(write_, write_period_, view_.controller,
                           "a cycle of WRITE CLOCK took {}") &&
               changed != unseen && write_.period != unseen) {
        write_setup_.measure(now, now - changed, view_.controller,
                             "WRITE DATA changed {} before WRITE CLOCK");
    }
}

void clock_checker::judge_missing_write_clock() {
    if (write_.rose != unseen && view_.now - write_.rose > write_period_.max() &&
        !unit_.is_cut_off(view_.now)) {
        write_period_.overdue(std::exchange(write_.rose, unseen), view_.now, view_.controller,
                              no_clock);
    }
}

std::optional<unsigned> clock_checker::take_servo_clocks() {
    const unsigned count = std::exchange(servo_clocks_, 0);
    const bool switching = unit_.reading || last_edge_ <= may_switch_until_;
    const bool stopped = view_.now - last_edge_ > period_.max();
    return std::exchange(count_spoilt_, switching || stopped) || switching || stopped
               ? std::nullopt
               : std::optional(count);
}

void clock_checker::finish() {
    data_idle_.abandon(view_.now);
    if (unit_.writing) {
        judge_missing_write_clock();
    }
    if (last_edge_ != unseen && view_.now - last_edge_ > 2 * gap_.max() &&
        unit_.is(data_line::unit_ready) && !excuses_silence(last_edge_)) {
        period_.overdue(std::exchange(last_edge_, unseen), view_.now, unit_.name, no_clock);
    }
}

}  // namespace platter::wren::detail
