#include <platter/scsi/detail/pin_sync.h>

namespace platter::scsi::detail {

pin_sync::pin_sync(const sc_core::sc_module_name& /*name*/, pins& ports, bus_port& owner)
    : pins_(ports), port_(owner) {
    SC_HAS_PROCESS(pin_sync);
    SC_METHOD(watch);
    sensitive << start_watching_;
    dont_initialize();
    SC_METHOD(pulse);
    sensitive << tick_;
    dont_initialize();
}

void pin_sync::begin(const sc_core::sc_in<bool>& other_strobe, line_set own_strobe) {
    active_ = true;
    other_strobe_n_ = &other_strobe;
    other_asserted_ = !other_strobe.read();
    own_strobe_ = own_strobe;
    step_ = step::waiting;
    if (!std::exchange(watching_, true)) {
        start_watching_.notify();
    }
}

void pin_sync::request(const burst& bytes) {
    burst_ = bytes;
    end_ = {};
    requested_ = acknowledged_ = 0;
    setup_ = clock_.span(bytes.pace.req_delay);
    width_ = clock_.span(bytes.pace.req_release);
    period_ = bytes.pace.period;
    next_cycle_ = bytes.start;
    begin(pins_.sense.ack_n, line::req);
    resume();
}

void pin_sync::acknowledge(dialogue& host, const initiator_pace& pace) {
    const sync_pulse shape(host.agreement().period(), pace.slowness);
    host_ = &host;
    parity_ = pace.parity;
    burst_.kind = sensed_phase(pins_);
    setup_ = clock_.span(shape.setup);
    width_ = clock_.span(shape.width);
    period_ = shape.period;
    begin(pins_.sense.req_n, line::ack);
    on_req();
}

void pin_sync::stop() {
    active_ = false;
    latched_.clear();
    tick_.cancel();
}

void pin_sync::watch() {
    const bool asserted = !other_strobe_n_->read();
    if (active_ && std::exchange(other_asserted_, asserted) != asserted) {
        if (own_strobe_ == line::req) {
            on_ack(asserted);
        } else if (asserted) {
            on_req();
        }
    }
    watching_ = active_;
    if (watching_) {
        next_trigger(other_strobe_n_->value_changed_event());
    }
}

void pin_sync::on_req() {
    if (sensed_phase(pins_) != burst_.kind) {
        stop();
        port_.drive(line::ack | line::data, 0);
        on_other_phase();
        return;
    }
    latched_.push_back(sensed_data(pins_));
    resume();
}

void pin_sync::on_ack(bool asserted) {
    if (!asserted) {
        end_if_done();
    } else if (acknowledged_ < requested_) {
        if (!is_inbound(burst_.kind) && !burst_.take_word(acknowledged_, sensed_data(pins_))) {
            end_.bad_parity = true;
        }
        ++acknowledged_;
        resume();
    }
}

void pin_sync::end_if_done() {
    if (acknowledged_ == burst_.size && !other_asserted_ && (step_ <= step::begin_cycle)) {
        stop();
        end_.attention = !pins_.sense.atn_n;
        port_.on_transferred(end_);
    }
}

void pin_sync::resume() {
    if (step_ != step::waiting) {
        return;
    }
    step_ = step::begin_cycle;
    if (now() >= next_cycle_) {
        pulse();
    } else {
        tick_.notify(clock_.until(next_cycle_));
    }
}

void pin_sync::pulse() {
    switch (step_) {
        case step::begin_cycle:
            if (own_strobe_ == line::req ? begin_req() : begin_ack()) {
                next_cycle_ = now() + period_;
                step_ = step::assert_strobe;
                tick_.notify(setup_);
            }
            break;
        case step::assert_strobe:
            port_.drive(own_strobe_, own_strobe_);
            step_ = step::negate_strobe;
            tick_.notify(width_);
            break;
        default:
            step_ = step::waiting;
            if (own_strobe_ == line::ack) {
                port_.drive(line::ack | line::data, 0);
                if (!latched_.empty()) {
                    resume();
                }
                break;
            }
            port_.drive(line::req, 0);
            if (requested_ == burst_.size) {
                end_if_done();
            } else {
                resume();
            }
    }
}

bool pin_sync::begin_req() {
    if (requested_ == burst_.size || requested_ - acknowledged_ >= burst_.pace.offset) {
        step_ = step::waiting;
        return false;
    }
    if (is_inbound(burst_.kind)) {
        port_.drive(line::data, burst_.lines_of_word(requested_));
    }
    ++requested_;
    end_.last_cycle = now();
    return true;
}

bool pin_sync::begin_ack() {
    if (host_->room(burst_.kind) == 0) {
        const duration length = port_.hold(*host_, burst_.kind);
        if (length != 0ns) {
            clock_.schedule(tick_, length == never ? never : now() + length);
            return false;
        }
    }
    const line_set lines = latched_.front();
    latched_.pop_front();
    port_.drive(line::data | line::atn, answer_req(*host_, burst_.kind, lines, parity_));
    return true;
}

}  // namespace platter::scsi::detail
