#include <platter/core/detail/message_socket.h>
#include <platter/scsi/detail/tlm_port.h>

namespace platter::scsi::detail {

tlm_port::tlm_port(const sc_core::sc_module_name& /*name*/, message_socket& socket)
    : socket_(socket) {
    socket.receive<message>([this](const message& arrived) { receive(arrived); });
    SC_HAS_PROCESS(tlm_port);
    SC_METHOD(report_control);
    sensitive << control_changed_;
    SC_METHOD(end_burst);
    sensitive << burst_over_;
    dont_initialize();
}

void tlm_port::drive(line_set mask, line_set asserted) {
    // A transfer names its own phase.
    const line_set changed = (driven_ ^ asserted) & mask & ~line::phase;
    if (changed != 0) {
        driven_ ^= changed;
        control_changed_.notify(sc_core::SC_ZERO_TIME);
        message update(message::kind::lines);
        update.lines = driven_;
        socket_.send(update);
    }
}

void tlm_port::report_control() {
    on_control();
}

void tlm_port::transfer(const burst& bytes) {
    transferring_ = true;
    message request(message::kind::transfer);
    request.bytes = bytes;
    socket_.send(request);
}

void tlm_port::serve(exchange& pointers, const initiator_pace& pace) {
    exchange_ = &pointers;
    pace_ = pace;
}

void tlm_port::stop() {
    if (timing_) {
        const std::size_t requested = std::min(timing_->requests_before(now()), burst_.size);
        exchange_->move(burst_.kind, burst_.data,
                        std::min(requested, exchange_->room(burst_.kind)));
        timing_.reset();
        burst_over_.cancel();
    }
    exchange_ = nullptr;
    transferring_ = false;
    drive(~line::rst, 0);
}

void tlm_port::receive(const message& arrived) {
    if (arrived.what == message::kind::lines) {
        others_ = arrived.lines;
        control_changed_.notify(sc_core::SC_ZERO_TIME);
    } else if (arrived.what == message::kind::transfer && exchange_ != nullptr) {
        burst_ = arrived.bytes;
        timing_.emplace(burst_, pace_, arrived.cable_delay);
        const std::size_t room = exchange_->room(burst_.kind);
        clock_.schedule(burst_over_, room < burst_.size ? timing_->req_seen(room)
                                                        : timing_->ack_gone(burst_.size - 1));
    } else if (arrived.what == message::kind::transferred && std::exchange(transferring_, false)) {
        on_transferred(arrived.time);
    }
}

void tlm_port::end_burst() {
    if (!timing_) {
        return;
    }
    const std::size_t count = std::min(exchange_->room(burst_.kind), burst_.size);
    exchange_->move(burst_.kind, burst_.data, count);
    message done(message::kind::transferred);
    done.time = timing_->cycle_start(burst_.size - 1);
    timing_.reset();
    if (count < burst_.size) {
        exchange_->starve(burst_.kind);
    } else {
        socket_.send(done);
    }
}

}  // namespace platter::scsi::detail
