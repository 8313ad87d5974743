#include <platter/controller/detail/shugart/pin_endec.h>
#include <platter/controller/detail/timing.h>
#include <platter/core/detail/random.h>
#include <platter/st506/detail/pin_access.h>

namespace platter::controller::detail {

pin_endec::pin_endec(const sc_core::sc_module_name& /*name*/, st506::controller_pins& pins,
                     const conditions& run, sc_core::sc_event& status_changed)
    : pins_(pins),
      status_changed_(status_changed),
      pulse_width_(
          clock_.span(ranged_delay(timing::write_pulse_width, run, name(), "pulse_width").next())) {
    SC_HAS_PROCESS(pin_endec);
    SC_METHOD(on_status);
    sensitive << pins.status.seek_complete_n << pins.status.ready_n << pins.status.write_fault_n;
    dont_initialize();
    SC_METHOD(on_index);
    sensitive << pins.status.index_n.neg();
    dont_initialize();
    SC_METHOD(on_read_pulse0);
    sensitive << pins.data0.read_data.pos();
    dont_initialize();
    SC_METHOD(on_read_pulse1);
    sensitive << pins.data1.read_data.pos();
    dont_initialize();
    SC_METHOD(on_write_edge);
    sensitive << write_edge_;
    dont_initialize();
}

void pin_endec::drive(line_set lines) {
    lines_ = lines;
    reader_.reset();
    if ((lines & cable_line::write_gate) == 0 && pulsing_ == nullptr) {
        write_edge_.cancel();
    }
    st506::detail::write_lines(pins_.control, lines);
}

line_set pin_endec::status() {
    return st506::detail::read_lines(pins_.status) & ~cable_line::index;
}

void pin_endec::on_status() {
    status_changed_.notify();
}

void pin_endec::on_index() {
    last_index_ = now();
    index_.notify();
}

bool pin_endec::await_index(duration deadline) {
    return clock_.await(index_, deadline, [this, since = now()] { return last_index_ > since; });
}

void pin_endec::on_read_pulse(line_set select) {
    if (reader_ && (lines_ & select) != 0 && reader_->pulse(now())) {
        field_whole_ = true;
        field_read_.notify();
    }
}

std::optional<field> pin_endec::read_field(std::size_t length, duration deadline) {
    reader_.emplace(length, now(), deadline);
    field_whole_ = false;
    // A mark moves the expiry, to later or to earlier, without waking this thread.
    const duration longest_sleep = static_cast<std::int64_t>(length) * mfm::byte_time;
    while (!field_whole_ && now() < reader_->expiry()) {
        clock_.await(field_read_, std::min(reader_->expiry(), now() + longest_sleep),
                     [this] { return field_whole_; });
    }
    return std::exchange(reader_, std::nullopt)->result();
}

void pin_endec::write(mfm::waveform pulses) {
    waveform_ = std::move(pulses);
    next_cell_ = 0;
    plan_write_pulse();
}

void pin_endec::plan_write_pulse() {
    const std::size_t cell = waveform_.code.next_transition(next_cell_);
    if (cell < waveform_.code.size() && (lines_ & cable_line::write_gate) != 0) {
        next_cell_ = cell + 1;
        write_edge_.notify(clock_.until(waveform_.time_of(cell)));
    }
}

void pin_endec::on_write_edge() {
    if (pulsing_ != nullptr) {
        std::exchange(pulsing_, nullptr)->write(false);
        plan_write_pulse();
    } else {
        pulsing_ = (lines_ & 1) != 0 ? &pins_.data0.write_data : &pins_.data1.write_data;
        pulsing_->write(true);
        write_edge_.notify(pulse_width_);
    }
}

}  // namespace platter::controller::detail
