#include <platter/scsi/detail/link/pin_sync.h>

namespace platter::scsi::detail {

pin_sync::pin_sync(const sc_core::sc_module_name& /*name*/, pin_access& lines, bus_port& owner)
    : lines_(lines), port_(owner) {
    SC_HAS_PROCESS(pin_sync);
    SC_METHOD(pulse);
    sensitive << tick_;
    dont_initialize();
}

void pin_sync::begin(line_set own_strobe) {
    active_ = true;
    began_in_ = clock_.delta_stamp();
    own_strobe_ = own_strobe;
    step_ = step::waiting;
}

void pin_sync::request(const burst& bytes) {
    burst_ = bytes;
    end_ = {};
    requested_ = acknowledged_ = 0;
    setup_ = clock_.span(bytes.pace.req_delay);
    width_ = clock_.span(bytes.pace.req_release);
    period_ = bytes.pace.period;
    next_cycle_ = bytes.start;
    begin(line::req);
    resume();
}

void pin_sync::acknowledge(dialogue& host, const initiator_pace& pace) {
    const sync_pulse shape(host.agreement().period(), pace.slowness);
    host_ = &host;
    parity_ = pace.parity;
    burst_.kind = lines_.sensed_phase();
    setup_ = clock_.span(shape.setup);
    width_ = clock_.span(shape.width);
    period_ = shape.period;
    begin(line::ack);
    latch();
}

void pin_sync::stop() {
    active_ = false;
    latched_.clear();
    tick_.cancel();
}

bool pin_sync::take_req() {
    if (just_begun()) {
        return true;
    }
    if (lines_.sensed_phase() != burst_.kind) {
        stop();
        lines_.drive(line::ack | line::data, 0);
        return false;
    }
    latch();
    return true;
}

void pin_sync::latch() {
    latched_.push_back(lines_.sensed_data());
    resume();
}

bool pin_sync::take_ack() {
    if (acknowledged_ < requested_ && !just_begun()) {
        if (!is_inbound(burst_.kind) && !burst_.take_word(acknowledged_, lines_.sensed_data())) {
            end_.bad_parity = true;
        }
        ++acknowledged_;
        resume();
    }
    return acknowledged_ == burst_.size;
}

void pin_sync::end_if_done() {
    if (acknowledged_ == burst_.size && step_ <= step::begin_cycle && !lines_.ack()) {
        stop();
        end_.attention = lines_.atn();
        port_.on_transferred(end_);
    }
}

void pin_sync::resume() {
    if (step_ != step::waiting) {
        return;
    }
    step_ = step::begin_cycle;
    if (now() >= next_cycle_) {
        begin_cycle();
    } else {
        tick_.notify(clock_.until(next_cycle_));
    }
}

void pin_sync::pulse() {
    if (!active_) {
        return;
    }
    if (step_ == step::assert_strobe) {
        own_strobe_ == line::req ? lines_.drive_req(true) : lines_.drive_ack(true);
        step_ = step::negate_strobe;
        tick_.notify(width_);
    } else if (step_ == step::begin_cycle) {
        begin_cycle();
    } else {
        end_pulse();
    }
}

void pin_sync::begin_cycle() {
    if (own_strobe_ == line::req ? begin_req() : begin_ack()) {
        next_cycle_ = now() + period_;
        step_ = step::assert_strobe;
        tick_.notify(setup_);
    }
}

void pin_sync::end_pulse() {
    step_ = step::waiting;
    if (own_strobe_ == line::ack) {
        lines_.drive_data(0);
        lines_.drive_ack(false);
        if (!latched_.empty()) {
            resume();
        }
        return;
    }
    lines_.drive_req(false);
    if (requested_ == burst_.size) {
        end_if_done();
    } else {
        resume();
    }
}

bool pin_sync::begin_req() {
    if (requested_ == burst_.size || requested_ - acknowledged_ >= burst_.pace.offset) {
        step_ = step::waiting;
        return false;
    }
    if (is_inbound(burst_.kind)) {
        lines_.drive_data(burst_.lines_of_word(requested_));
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
    lines_.drive_data_and_atn(answer_req(*host_, burst_.kind, lines, parity_));
    return true;
}

}  // namespace platter::scsi::detail
