#include <platter/wren/detail/servo_clock.h>

namespace platter::wren::detail {

void servo_clock::load(std::int64_t revolution) const {
    if (revolution != revolution_) {
        revolution_ = revolution;
        index_ = spindle_.index_time(revolution);
        length_ns_ = whole_ns(spindle_.index_time(revolution + 1) - index_);
    }
}

duration servo_clock::time_of(edge_number edge) const {
    if (edge >= no_edge) {
        return never;
    }
    load(edge / track_edges);
    return index_ + (edge % track_edges * length_ns_ + track_cells) / track_edges * 1ns;
}

edge_number servo_clock::edge_at(duration time) const {
    if (revolution_ < 0 || time < index_ || time >= index_ + length_ns_ * 1ns) {
        load(spindle_.revolution_at(time));
    }
    const std::int64_t elapsed = whole_ns(time - index_);
    return revolution_ * track_edges + ((elapsed + 1) * track_edges - track_cells - 1) / length_ns_;
}

servo_clock::stepper servo_clock::stepper_from(edge_number edge) const {
    load(edge / track_edges);
    return {length_ns_ / track_edges, length_ns_ % track_edges,
            (edge % track_edges * length_ns_ + track_cells) % track_edges};
}

edge_number clock_switch::after_clocks(edge_number now, unsigned count) const {
    for (bool high = level(now); count > 0;) {
        // Whole periods can be skipped wherever no switch is near.
        if (high) {
            const edge_number read_end = now < read_until_ ? read_until_ : no_edge;
            const edge_number steady_until = now < read_from_ ? read_from_ : read_end;
            const auto skipped = static_cast<unsigned>(
                std::min<edge_number>(count - 1, (steady_until - 1 - now) / 2));
            now += 2 * edge_number{skipped};
            count -= skipped;
        }
        const bool was_high = std::exchange(high, level(++now));
        count -= high && !was_high ? 1 : 0;
    }
    return now + 1;
}

void clock_switch::release(edge_number now) {
    // §13.2.6: servo clocks are valid within two periods.
    constexpr edge_number longest_wait = 4;
    if (now < read_from_) {
        read_from_ = no_edge;
    } else if (now >= read_from_ + gap_) {
        read_until_ = level(now) ? now + 1 : now;
        servo_from_ = read_until_ + gap_;
        servo_from_ -= servo_from_ > now + longest_wait ? 2 : 0;
    } else if (((now + 1) | 1) <= read_from_ + longest_wait) {
        read_until_ = now;
        servo_from_ = (now + 1) | 1;
    } else {
        // To wait for a servo clock would make the gap too long, so one read clock comes first.
        read_until_ = now + 2;
        servo_from_ = now + longest_wait;
    }
}

}  // namespace platter::wren::detail
