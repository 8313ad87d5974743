#include <platter/wren/detail/pin_access.h>
#include <platter/wren/detail/pin_drive_port.h>

namespace platter::wren::detail {

pin_drive_port::pin_drive_port(const sc_core::sc_module_name& /*name*/, drive_logic& logic,
                               drive_pins& pins, const conditions& run)
    : logic_(logic), pins_(pins), jitter_(run.seed, name(), "jitter") {
    logic.connect(*this);
    SC_HAS_PROCESS(pin_drive_port);
    SC_METHOD(on_controls);
    sensitive << pins.control.select_n << pins.control.head_n;
    visit_single_lines(pins.control, [this](auto& pin, line_set /*line*/) { sensitive << pin; });
    SC_METHOD(on_write_clock);
    sensitive << pins.data.write_clock.pos();
    dont_initialize();
    SC_METHOD(on_tick);
    sensitive << tick_;
    dont_initialize();
}

void pin_drive_port::end_of_elaboration() {
    clock_pin_ = pins_.data.servo_read_clock[0];
    data_pin_ = pins_.data.read_data[0];
}

void pin_drive_port::on_controls() {
    logic_.set_controls(read_controls(pins_.control));
}

void pin_drive_port::on_write_clock() {
    if (pins_.control.write_enable_n.event()) {
        // It came in the same delta cycle, and on_controls may not have run yet.
        on_controls();
    }
    if (logic_.writer().active()) {
        logic_.writer().take(edge_ / 2, pins_.data.write_data.read());
    }
}

// An edge of this very instant comes first, in whichever order the kernel runs the two processes.
void pin_drive_port::before_change() {
    if (tick_.triggered() && (jittering_ ? planned_ : logic_.servo().time_of(edge_ + 1)) <= now()) {
        tick_served_ = true;
        on_edge();
    }
}

void pin_drive_port::after_change() {
    const line_set status = logic_.status();
    pins_.status.ready_n = (status & line::ready) == 0;
    pins_.status.write_fault_n = (status & line::write_fault) == 0;
    pins_.data.unit_ready_n = !logic_.unit_ready();

    const bool powered = logic_.clocks_from() != no_edge;
    if (!powered || !running_) {
        edge_ = logic_.clocks_from() - 1;
        running_ = index_ = byte_clock_ = false;
        clock_pin_->write(false);
    }
    window_first_ = no_cell;
    if (!logic_.reader().enabled()) {
        data_pin_->write(false);
    }
    drive_pulses();
    plan_edge();
}

void pin_drive_port::drive_pulses() {
    pins_.data.index_n = !index_;
    pins_.data.byte_clock_n = !byte_clock_;
    pins_.status.index_n = !(index_ && logic_.selected());
    pins_.status.byte_clock_n = !(byte_clock_ && logic_.selected());
}

void pin_drive_port::plan_edge() {
    const duration jitter = logic_.ailments.jitter.get();
    jittering_ = jitter > 0ns;
    const duration due = logic_.servo().time_of(edge_ + 1);
    planned_ = jittering_ && due != never ? due + jitter_.between(0ns, jitter) : due;
    clock_.schedule(tick_, planned_);
    if (due != never) {
        stepper_ = logic_.servo().stepper_from(edge_ + 1);
        steps_ = {clock_.span(stepper_.whole_ns * 1ns), clock_.span((stepper_.whole_ns + 1) * 1ns)};
    }
}

void pin_drive_port::on_tick() {
    if (!std::exchange(tick_served_, false)) {
        on_edge();
    }
}

void pin_drive_port::on_edge() {
    const bool high = logic_.clock_line().level(++edge_);
    clock_pin_->write(high);
    if (!high && logic_.reader().enabled()) {
        show_read_data();
    }
    if (edge_ % (byte_edges / 2) == 0) {
        on_half_byte();
    } else if (jittering_) {
        plan_edge();
    } else {
        tick_.notify(steps_[stepper_.step() ? 1 : 0]);
    }
}

void pin_drive_port::on_half_byte() {
    // §13.2.4 b. A write clock may lag by the cable's delay, but not by this much.
    constexpr cell_number longest_silence = 3;
    running_ = true;
    planned_ = never;
    byte_clock_ = edge_ % byte_edges == 0;
    const edge_number angle = edge_ % track_edges;
    if (angle <= byte_edges && byte_clock_) {
        index_ = angle == 0 && !logic_.ailments.no_index.get();
        drive_pulses();
    } else {
        pins_.data.byte_clock_n.write(!byte_clock_);
        if (logic_.selected()) {
            pins_.status.byte_clock_n.write(!byte_clock_);
        }
    }
    if (logic_.writer().active() && edge_ / 2 - logic_.writer().next_cell() > longest_silence) {
        logic_.note_missing_write_clock();
    } else if (angle == 0 || jittering_) {
        plan_edge();
    } else {
        tick_.notify(steps_[stepper_.step() ? 1 : 0]);
    }
}

void pin_drive_port::show_read_data() {
    const cell_number cell = logic_.cell_shown_at(edge_);
    if (cell < window_first_ || cell >= window_first_ + 64) {
        window_first_ = cell;
        window_ = logic_.reader().window(cell);
    }
    data_pin_->write((window_ >> (63 - (cell - window_first_)) & 1) != 0);
}

}  // namespace platter::wren::detail
