#include <platter/scsi/detail/link/pin_port.h>

namespace platter::scsi::detail {

pin_port::pin_port(const sc_core::sc_module_name& /*name*/, pins& ports) : pins_(ports) {
    const auto on_timer = [this](const sc_core::sc_event& due) {
        sensitive << due;
        dont_initialize();
    };
    const auto on_edge = [this](sc_core::sc_event_finder& change, gated_method& watch) {
        sensitive << change;
        dont_initialize();
        watch.adopt_last();
    };
    SC_HAS_PROCESS(pin_port);
    SC_METHOD(watch_control);
    sensitive << ports.sense.bsy_n << ports.sense.sel_n << ports.sense.rst_n;

    SC_METHOD(begin_cycle);
    on_timer(cycle_due_);
    SC_METHOD(assert_req);
    on_timer(req_due_);
    SC_METHOD(on_ack);
    on_edge(ports.sense.ack_n.neg(), ack_watch_);
    SC_METHOD(negate_req);
    on_timer(req_release_due_);
    SC_METHOD(on_ack_gone);
    on_edge(ports.sense.ack_n.pos(), ack_gone_watch_);

    SC_METHOD(await_req);
    on_timer(serving_due_);
    SC_METHOD(on_req);
    on_edge(ports.sense.req_n.neg(), req_watch_);
    SC_METHOD(assert_ack);
    on_timer(ack_due_);
    SC_METHOD(on_req_gone);
    on_edge(ports.sense.req_n.pos(), req_gone_watch_);
    SC_METHOD(negate_ack);
    on_timer(ack_release_due_);
}

void pin_port::end_of_elaboration() {
    const auto& sense = pins_.sense;
    for (const auto* port :
         {&sense.bsy_n, &sense.sel_n, &sense.rst_n, &sense.io_n, &sense.atn_n, &sense.dbp_n}) {
        selection_events_ |= port->value_changed_event();
    }
    selection_events_ |= sense.db_n.value_changed_event();
    if (pins_.sense_dbp1_n.size() > 0) {
        selection_events_ |= pins_.sense_dbp1_n->value_changed_event();
    }
    wide_ = lines_.connect(wide_);
}

void pin_port::watch_control() {
    on_control();
    if (!pins_.sense.sel_n) {
        next_trigger(selection_events_);
    }
}

void pin_port::transfer(const burst& bytes) {
    const bool synchronous = bytes.pace.offset > 0;
    ack_watch_.set_open(true);
    ack_gone_watch_.set_open(!synchronous);
    if (synchronous) {
        sync_.request(bytes);
        return;
    }
    burst_ = bytes;
    end_ = {};
    to_assert_ = clock_.span(bytes.pace.req_delay);
    to_negate_ = clock_.span(bytes.pace.req_release);
    running_ = true;
    clock_.schedule(cycle_due_, bytes.start);
}

void pin_port::serve(dialogue& host, const initiator_pace& pace) {
    host_ = &host;
    pace_ = pace;
    to_assert_ = clock_.span(pace.ack_delay);
    to_negate_ = clock_.span(pace.ack_release);
    req_watch_.set_open(true);
    running_ = true;
    serving_due_.notify(sc_core::SC_ZERO_TIME);
}

void pin_port::stop() {
    running_ = false;
    awaited_ = edge::none;
    for (auto* due :
         {&cycle_due_, &req_due_, &req_release_due_, &serving_due_, &ack_due_, &ack_release_due_}) {
        due->cancel();
    }
    for (auto* watch : {&req_watch_, &req_gone_watch_, &ack_watch_, &ack_gone_watch_}) {
        watch->set_open(false);
    }
    sync_.stop();
    drive(~line::rst, 0);
}

void pin_port::begin_cycle() {
    if (!running_) {
        return;
    }
    end_.last_cycle = now();
    if (is_inbound(burst_.kind)) {
        lines_.drive_data(burst_.lines_of_word(0));
    }
    req_due_.notify(to_assert_);
}

void pin_port::assert_req() {
    if (!running_) {
        return;
    }
    lines_.drive_req(true);
    awaited_ = edge::ack;
    if (lines_.ack()) {
        on_ack();
    }
}

void pin_port::on_ack() {
    if (awaited_ == edge::ack) {
        awaited_ = edge::none;
        if (!is_inbound(burst_.kind) && !burst_.take_word(0, lines_.sensed_data())) {
            end_.bad_parity = true;
        }
        req_release_due_.notify(to_negate_);
    } else if (sync_.active()) {
        // Only the last ACK's trailing edge matters.
        ack_gone_watch_.set_open(sync_.take_ack());
    }
}

void pin_port::negate_req() {
    if (!running_) {
        return;
    }
    lines_.drive_req(false);
    awaited_ = edge::ack_gone;
    if (!lines_.ack()) {
        on_ack_gone();
    }
}

void pin_port::on_ack_gone() {
    if (awaited_ != edge::ack_gone) {
        if (sync_.active()) {
            sync_.end_if_done();
        }
        return;
    }
    awaited_ = edge::none;
    burst_.skip(1);
    const duration next_cycle = end_.last_cycle + burst_.pace.period;
    if (burst_.size == 0) {
        end_.attention = lines_.atn();
        on_transferred(end_);
    } else if (now() >= next_cycle) {
        begin_cycle();
    } else {
        cycle_due_.notify(clock_.until(next_cycle));
    }
}

void pin_port::await_req() {
    if (!running_) {
        return;
    }
    awaited_ = edge::req;
    if (lines_.req()) {
        on_req();
    }
}

void pin_port::on_req() {
    if (awaited_ != edge::req && (!sync_.active() || sync_.take_req())) {
        return;
    }
    awaited_ = edge::none;
    const phase kind = lines_.sensed_phase();
    const bool synchronous = host_->is_synchronous(kind);
    req_gone_watch_.set_open(!synchronous);
    if (synchronous) {
        sync_.acknowledge(*host_, pace_);
        return;
    }
    if (host_->room(kind) == 0) {
        if (const duration length = hold(*host_, kind); length > 0ns) {
            clock_.schedule(serving_due_, length == never ? never : now() + length);
            return;
        }
    }
    lines_.drive_data_and_atn(answer_req(*host_, kind, lines_.sensed_data(), pace_.parity));
    ack_due_.notify(to_assert_);
}

void pin_port::assert_ack() {
    if (!running_) {
        return;
    }
    lines_.drive_ack(true);
    awaited_ = edge::req_gone;
    if (!lines_.req()) {
        on_req_gone();
    }
}

void pin_port::on_req_gone() {
    if (awaited_ == edge::req_gone) {
        awaited_ = edge::none;
        ack_release_due_.notify(to_negate_);
    }
}

void pin_port::negate_ack() {
    if (!running_) {
        return;
    }
    lines_.drive_data(0);
    lines_.drive_ack(false);
    await_req();
}

}  // namespace platter::scsi::detail
