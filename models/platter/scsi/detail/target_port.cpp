#include <platter/scsi/detail/target_port.h>

namespace platter::scsi::detail {

target_port::target_port(const sc_core::sc_module_name& /*name*/, connector& plug,
                         const target_traits& traits, const conditions& run, listener& owner)
    : traits_(traits),
      listener_(owner),
      port_(bus_port::create(plug)),
      selection_response_(traits.selection_response, run, name(), "selection_response"),
      phase_change_(traits.phase_change, run, name(), "phase_change") {
    port_->on_control = [this] { on_control(); };
    port_->on_transferred = [this](duration last_cycle) {
        next_cycle_ = last_cycle + traits_.pace.period;
        listener_.on_transferred();
    };
    SC_HAS_PROCESS(target_port);
    SC_METHOD(answer);
    sensitive << answer_due_;
    dont_initialize();
}

void target_port::transfer(phase kind, std::uint8_t* data, std::size_t size) {
    duration start = now();
    if (phase_ != kind) {
        phase_ = kind;
        port_->drive(line::phase | line::data, lines_of(kind));
        start += phase_change_.next();
    }
    port_->transfer({kind, data, size, std::max(start, next_cycle_), traits_.pace});
}

void target_port::release() {
    port_->stop();
    answer_due_.cancel();
    phase_.reset();
    state_ = state::free;
}

void target_port::on_control() {
    const line_set lines = port_->sensed();
    if (const bool reset = (lines & line::rst) != 0; reset != (state_ == state::in_reset)) {
        release();
        state_ = reset ? state::in_reset : state::free;
        listener_.on_reset(reset);
    }
    if (state_ == state::free || state_ == state::selecting) {
        follow_selection(lines);
    } else if (state_ == state::answered && (lines & line::sel) == 0) {
        state_ = state::connected;
        listener_.on_selected();
    }
}

// CDC 77738386 §12.1.3.3.
void target_port::follow_selection(line_set lines) {
    const bool addressed =
        (lines >> traits_.id & 1) != 0 && __builtin_popcount(lines & line::db) <= 2;
    const bool selected = (lines & (line::sel | line::bsy | line::io)) == line::sel &&
                          (addressed || traits_.select_latch);
    if (selected && state_ == state::free) {
        state_ = state::selecting;
        selected_since_ = now();
        clock_.schedule(answer_due_, now() + selection_response_.next());
    } else if (!selected && state_ == state::selecting) {
        const bool latched =
            traits_.select_latch && now() - selected_since_ >= *traits_.select_latch;
        state_ = latched ? state::latched : state::free;
    }
}

void target_port::answer() {
    if (state_ == state::selecting || state_ == state::latched) {
        state_ = state::answered;
        port_->drive(line::bsy, line::bsy);
        on_control();
    }
}

}  // namespace platter::scsi::detail
