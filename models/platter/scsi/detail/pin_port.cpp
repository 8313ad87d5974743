#include <platter/scsi/detail/pin_port.h>

namespace platter::scsi::detail {
namespace {

/// Calls `visit(port, line)` for each line but those of DB and DBP1.
template <class Signals, class Visit>
void for_each_line(Signals& ports, Visit visit) {
    visit(ports.bsy_n, line::bsy);
    visit(ports.sel_n, line::sel);
    visit(ports.rst_n, line::rst);
    visit(ports.atn_n, line::atn);
    visit(ports.req_n, line::req);
    visit(ports.ack_n, line::ack);
    visit(ports.msg_n, line::msg);
    visit(ports.cd_n, line::cd);
    visit(ports.io_n, line::io);
    visit(ports.dbp_n, line::dbp);
}

}  // namespace

pin_port::pin_port(const sc_core::sc_module_name& /*name*/, pins& ports) : pins_(ports) {
    sync_.on_other_phase = [this] {
        step_ = step::await_req;
        start_.notify();
    };
    SC_HAS_PROCESS(pin_port);
    SC_METHOD(watch_control);
    sensitive << ports.sense.bsy_n << ports.sense.sel_n << ports.sense.rst_n;
    SC_METHOD(run_handshake);
    handshake_ = sc_core::sc_get_current_process_handle();
    sensitive << start_;
    dont_initialize();
}

void pin_port::end_of_elaboration() {
    const auto& sense = pins_.sense;
    for (const auto* port :
         {&sense.bsy_n, &sense.sel_n, &sense.rst_n, &sense.io_n, &sense.atn_n, &sense.dbp_n}) {
        selection_events_ |= port->value_changed_event();
    }
    selection_events_ |= sense.db_n.value_changed_event();
    // A user's own signals start low, which would be asserted.
    for_each_line(pins_.drive, [](auto& port, line_set /*mask*/) { port.write(true); });
    if (pins_.drive_dbp1_n.size() > 0) {
        db_ = line::db_wide;
        pins_.drive_dbp1_n->write(true);
        selection_events_ |= pins_.sense_dbp1_n->value_changed_event();
    } else {
        wide_ = false;
    }
    pins_.drive.db_n.write(db_);
}

void pin_port::drive(line_set mask, line_set asserted) {
    const line_set changed = (driven_ ^ asserted) & mask & visible();
    driven_ ^= changed;
    if ((changed & db_) != 0) {
        pins_.drive.db_n.write(~driven_ & db_);
    }
    if ((changed & line::dbp1) != 0) {
        pins_.drive_dbp1_n->write((driven_ & line::dbp1) == 0);
    }
    for_each_line(pins_.drive, [&](auto& port, line_set own) {
        if ((changed & own) != 0) {
            port.write((driven_ & own) == 0);
        }
    });
}

line_set pin_port::sensed() const {
    line_set lines = sensed_data(pins_) & visible();
    for_each_line(pins_.sense, [&](const auto& port, line_set own) { lines |= port ? 0 : own; });
    return lines;
}

void pin_port::watch_control() {
    on_control();
    if (!pins_.sense.sel_n) {
        next_trigger(selection_events_);
    }
}

void pin_port::transfer(const burst& bytes) {
    if (bytes.pace.offset > 0) {
        sync_.request(bytes);
        return;
    }
    burst_ = bytes;
    end_ = {};
    to_assert_ = clock_.span(bytes.pace.req_delay);
    to_negate_ = clock_.span(bytes.pace.req_release);
    step_ = step::begin_cycle;
    clock_.schedule(start_, bytes.start);
}

void pin_port::serve(dialogue& host, const initiator_pace& pace) {
    host_ = &host;
    pace_ = pace;
    to_assert_ = clock_.span(pace.ack_delay);
    to_negate_ = clock_.span(pace.ack_release);
    step_ = step::await_req;
    start_.notify(sc_core::SC_ZERO_TIME);
}

void pin_port::stop() {
    start_.cancel();
    sync_.stop();
    if (std::exchange(step_, step::idle) != step::idle) {
        // Drops the trigger that it is waiting for.
        handshake_.reset();
    }
    drive(~line::rst, 0);
}

void pin_port::run_handshake() {
    while (step_ >= step::await_req ? step_initiator() : step_target()) {
    }
}

bool pin_port::reached(const sc_core::sc_in<bool>& line_n, bool asserted, step next) {
    if (line_n.read() == asserted) {
        next_trigger(line_n.value_changed_event());
        return false;
    }
    step_ = next;
    return true;
}

bool pin_port::pause(const sc_core::sc_time& length, step next) {
    step_ = next;
    next_trigger(length);
    return false;
}

bool pin_port::step_target() {
    switch (step_) {
        case step::begin_cycle:
            end_.last_cycle = now();
            if (is_inbound(burst_.kind)) {
                drive(line::data, burst_.lines_of_word(0));
            }
            return pause(to_assert_, step::assert_req);
        case step::assert_req:
            drive(line::req, line::req);
            step_ = step::await_ack;
            return true;
        case step::await_ack:
            if (!reached(pins_.sense.ack_n, true, step::negate_req)) {
                return false;
            }
            if (!is_inbound(burst_.kind) && !burst_.take_word(0, sensed_data(pins_))) {
                end_.bad_parity = true;
            }
            return pause(to_negate_, step::negate_req);
        case step::negate_req:
            drive(line::req, 0);
            step_ = step::await_ack_gone;
            return true;
        case step::await_ack_gone:
            if (!reached(pins_.sense.ack_n, false, step::begin_cycle)) {
                return false;
            }
            burst_.skip(1);
            if (burst_.size == 0) {
                step_ = step::idle;
                end_.attention = !pins_.sense.atn_n;
                on_transferred(end_);
                return false;
            }
            return now() >= end_.last_cycle + burst_.pace.period ||
                   pause(clock_.until(end_.last_cycle + burst_.pace.period), step::begin_cycle);
        default: return false;
    }
}

bool pin_port::take_req() {
    const phase kind = sensed_phase(pins_);
    if (host_->is_synchronous(kind)) {
        step_ = step::idle;
        sync_.acknowledge(*host_, pace_);
        return false;
    }
    if (host_->room(kind) == 0) {
        const duration length = hold(*host_, kind);
        if (length == never) {
            step_ = step::idle;
            return false;
        }
        if (length > 0ns) {
            return pause(clock_.span(length), step::await_req);
        }
    }
    drive(line::data | line::atn, answer_req(*host_, kind, sensed_data(pins_), pace_.parity));
    return pause(to_assert_, step::assert_ack);
}

bool pin_port::step_initiator() {
    const auto& sense = pins_.sense;
    switch (step_) {
        case step::await_req: return reached(sense.req_n, true, step::await_req) && take_req();
        case step::assert_ack:
            drive(line::ack, line::ack);
            step_ = step::await_req_gone;
            return true;
        case step::await_req_gone:
            return reached(sense.req_n, false, step::negate_ack) &&
                   pause(to_negate_, step::negate_ack);
        case step::negate_ack:
            drive(line::ack | line::data, 0);
            step_ = step::await_req;
            return true;
        default: return false;
    }
}

}  // namespace platter::scsi::detail
