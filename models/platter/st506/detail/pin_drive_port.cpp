#include <platter/st506/detail/pin_access.h>
#include <platter/st506/detail/pin_drive_port.h>

namespace platter::st506::detail {

pin_drive_port::pin_drive_port(const sc_core::sc_module_name& /*name*/, drive_logic& logic,
                               drive_pins& pins, const drive_model& model, const conditions& run)
    : logic_(logic),
      pins_(pins),
      pulse_width_(ranged_delay(model.read_pulse_width, run, name(), "pulse_width").next()),
      pulse_span_(clock_.span(pulse_width_)),
      jitter_(run.seed, name(), "jitter") {
    logic.connect(*this);
    const auto& control = pins.control;
    SC_HAS_PROCESS(pin_drive_port);
    SC_METHOD(on_controls);
    sensitive << pins.control.select_n << pins.control.head_n << control.direction_in_n
              << control.step_n << control.write_gate_n;
    SC_METHOD(on_write_pulse);
    sensitive << pins.data.write_data.pos();
    dont_initialize();
    SC_METHOD(drive_status);
    sensitive << index_edge_;
    SC_METHOD(on_read_edge);
    sensitive << read_edge_;
    dont_initialize();
}

void pin_drive_port::on_controls() {
    logic_.set_controls(read_lines(pins_.control));
}

void pin_drive_port::on_write_pulse() {
    if (pins_.control.write_gate_n.event() || pins_.control.select_n.event()) {
        // The gate came in the same delta cycle, and on_controls may not have run yet.
        on_controls();
    }
    if (logic_.head().writing()) {
        logic_.head().write_pulse(now());
    }
}

void pin_drive_port::after_change() {
    drive_status();
    pulses_.clear();
    next_pulse_ = 0;
    fetched_until_ = now() + 1ns;
    if (!pulse_high_) {
        read_edge_.cancel();
        plan_read_pulse(now());
    }
}

void pin_drive_port::drive_status() {
    bool index = false;
    duration next_edge = never;
    if (logic_.gives_index()) {
        const spindle& motor = logic_.head().motor();
        const std::int64_t revolution = motor.revolution_at(now());
        const duration trailing = logic_.last_index() + logic_.index_width();
        index = now() < trailing;
        next_edge = index ? trailing : motor.index_time(revolution + 1);
    }
    if (std::exchange(index_edge_at_, next_edge) != next_edge) {
        clock_.schedule(index_edge_, next_edge);
    }
    write_lines(pins_.status, logic_.status() | (index ? line::index : 0));
    pins_.data.selected_n = !logic_.selected();
}

void pin_drive_port::on_read_edge() {
    pulse_high_ = !pulse_high_;
    pins_.data.read_data.write(pulse_high_);
    if (pulse_high_) {
        read_edge_.notify(pulse_span_);
    } else {
        plan_read_pulse(now());
    }
}

void pin_drive_port::plan_read_pulse(duration time) {
    // The one-shot that shapes the pulses must end before it can fire again.
    constexpr duration longest_postponement = 40ns;
    while (logic_.read_valid_from() != never) {
        if (next_pulse_ == pulses_.size()) {
            fetch_pulses(time);
        } else if (const duration rise = pulses_[next_pulse_++];
                   rise > time - longest_postponement) {
            read_edge_.notify(clock_.span(std::max<duration>(rise - time, 1ns)));
            return;
        }
    }
}

void pin_drive_port::fetch_pulses(duration time) {
    constexpr duration chunk = 30us;
    constexpr duration close = 250ns;
    const duration from = std::max({fetched_until_, logic_.read_valid_from() + 1ns, time - close});
    fetched_until_ = from + chunk;
    pulses_.clear();
    next_pulse_ = 0;
    const duration jitter = logic_.ailments.jitter.get();
    const duration peak_shift = logic_.ailments.peak_shift.get();
    if (jitter == 0ns && peak_shift == 0ns) {
        logic_.head().read(from, fetched_until_, pulses_);
        return;
    }
    flux_.clear();
    logic_.head().read(std::max<duration>(from - close, 0ns), fetched_until_ + close, flux_);
    for (std::size_t i = 0; i < flux_.size(); ++i) {
        if (flux_[i] >= from && flux_[i] < fetched_until_) {
            const bool pushed_late = i > 0 && flux_[i] - flux_[i - 1] < close;
            const bool pushed_early = i + 1 < flux_.size() && flux_[i + 1] - flux_[i] < close;
            pulses_.push_back(flux_[i] + jitter_.between(-jitter, jitter) +
                              (static_cast<int>(pushed_late) - static_cast<int>(pushed_early)) *
                                  peak_shift);
        }
    }
}

}  // namespace platter::st506::detail
