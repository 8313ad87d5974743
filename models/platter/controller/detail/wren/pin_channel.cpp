#include <platter/controller/detail/wren/pin_channel.h>
#include <platter/wren/detail/pin_access.h>

namespace platter::controller::detail {

pin_channel::pin_channel(const sc_core::sc_module_name& /*name*/, wren::controller_pins& pins,
                         sc_core::sc_event& status_changed)
    : pins_(pins), status_changed_(status_changed) {
    SC_HAS_PROCESS(pin_channel);
    SC_METHOD(on_status);
    sensitive << pins.status.ready_n << pins.status.write_fault_n;
    for (const auto& data : pins.data) {
        sensitive << data.unit_ready_n;
    }
    const auto on_pulses_of = [this](const auto& data) {
        sensitive << data.byte_clock_n.neg() << data.index_n.neg();
        dont_initialize();
    };
    SC_METHOD(on_byte_clock0);
    on_pulses_of(pins.data[0]);
    SC_METHOD(on_byte_clock1);
    on_pulses_of(pins.data[1]);
    SC_METHOD(on_byte_clock2);
    on_pulses_of(pins.data[2]);
    SC_METHOD(on_clock);
    sensitive << wake_;
    dont_initialize();
}

void pin_channel::drive(line_set lines) {
    unit_ = unit_of(lines);
    note_controls(lines);
    wren::detail::write_controls(pins_.control, lines);
}

line_set pin_channel::status() {
    return (pins_.status.ready_n ? 0 : wren_line::ready) |
           (pins_.status.write_fault_n ? 0 : wren_line::write_fault) | unit_flags();
}

void pin_channel::on_status() {
    for (unsigned unit = 0; unit < wren::max_drives; ++unit) {
        note_unit_ready(unit, !pins_.data[unit].unit_ready_n.read());
    }
    status_changed_.notify();
}

void pin_channel::count_byte(unsigned unit) {
    // The byte clock that comes with index, or just after it, is byte 0.
    constexpr duration half_byte = 800ns;
    byte_counter& counter = counters_[unit];
    counter.byte_at = now();
    if (pins_.data[unit].index_n.negedge()) {
        counter.index_at = now();
        counter.angle = 0;
    } else if (counter.angle < 2 * wren::track_bytes && now() - counter.index_at > half_byte) {
        ++counter.angle;
    } else {
        return;
    }
    if (marks_ && unit == unit_ && counter.angle >= marks_->offset) {
        const unsigned past_first = counter.angle - marks_->offset;
        if (past_first % marks_->pitch == 0 && past_first / marks_->pitch < marks_->count &&
            now() > marks_since_) {
            marks_.reset();
            done_.notify();
        }
    }
}

// A time-out that is not needed stays in the kernel's queue until its time, where it slows every
// clock edge. So a long wait is made of short ones.
template <class Condition>
void pin_channel::await_done(duration deadline, Condition condition) {
    constexpr duration longest_wait = 20us;
    while (!clock_.await(done_, std::min(deadline, now() + longest_wait), condition) &&
           now() < deadline) {
    }
}

bool pin_channel::await_mark(const byte_marks& marks, duration deadline) {
    marks_ = marks;
    marks_since_ = now();
    await_done(deadline, [this] { return !marks_; });
    return !std::exchange(marks_, std::nullopt);
}

void pin_channel::listen() {
    if (!listening_) {
        wake_.notify();
    }
}

bool pin_channel::perform(task first, unsigned clocks, duration deadline) {
    task_ = first;
    clocks_left_ = clocks;
    listen();
    await_done(deadline, [this] { return task_ == task::none; });
    return std::exchange(task_, task::none) == task::none;
}

bool pin_channel::count_clocks(unsigned count) {
    return perform(task::count, count, deadline_for(count));
}

std::optional<bytes> pin_channel::read_field(const field_request& wanted) {
    wanted_ = wanted;
    shift_register_ = 0;
    field_.clear();
    const bool ended = perform(task::hunt, wanted.hunt_clocks,
                               deadline_for(wanted.hunt_clocks + 8 * wanted.length));
    return ended && field_.size() == wanted.length ? std::optional(field_) : std::nullopt;
}

void pin_channel::send_clock(bool sending) {
    sending_ = sending;
    bits_.resize(0);
    listen();
}

void pin_channel::write(cells bits) {
    bits_ = std::move(bits);
    next_bit_ = 0;
    pins_.data[unit_].write_data.write(bits_[0]);
}

void pin_channel::on_clock() {
    const sc_core::sc_in<bool>& clock = pins_.data[unit_].servo_read_clock;
    const bool high = clock.read();
    if (listening_ && clock.event()) {
        high ? on_rising_edge() : on_falling_edge();
    }
    // Most falling edges of a read need no process.
    const bool writing = sending_ || write_clock_;
    listening_ = writing || task_ != task::none;
    if (writing || task_ == task::finish) {
        next_trigger(high ? clock.negedge_event() : clock.posedge_event());
    } else if (listening_) {
        next_trigger(clock.posedge_event());
    }
}

void pin_channel::on_rising_edge() {
    if (sending_) {
        write_clock_ = true;
        pins_.data[unit_].write_clock.write(true);
        ++next_bit_;
    }
    if (task_ == task::none || task_ == task::finish) {
        return;
    }
    const bool bit = task_ != task::count && pins_.data[unit_].read_data.read();
    shift_register_ = static_cast<std::uint8_t>(shift_register_ << 1 | (bit ? 1 : 0));
    if (task_ == task::hunt && bit) {
        task_ = task::read;
        clocks_left_ = wanted_.bits_from_first_one();
    }
    if (--clocks_left_ > 0) {
        return;
    }
    const bool in_step =
        task_ == task::read && (!field_.empty() || shift_register_ == wanted_.sync_byte);
    if (in_step) {
        field_.push_back(shift_register_);
        clocks_left_ = 8;
    }
    if (!in_step || field_.size() == wanted_.length) {
        task_ = task::finish;
    }
}

void pin_channel::on_falling_edge() {
    if (std::exchange(write_clock_, false)) {
        pins_.data[unit_].write_clock.write(false);
        pins_.data[unit_].write_data.write(bits_[next_bit_]);
    }
    if (task_ == task::finish) {
        task_ = task::none;
        done_.notify();
    }
}

}  // namespace platter::controller::detail
