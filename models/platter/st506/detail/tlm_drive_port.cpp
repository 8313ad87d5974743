#include <platter/core/detail/message_socket.h>
#include <platter/st506/detail/tlm_drive_port.h>

namespace platter::st506::detail {

tlm_drive_port::tlm_drive_port(const sc_core::sc_module_name& /*name*/, drive_logic& logic,
                               message_socket& socket)
    : logic_(logic), socket_(socket) {
    logic.connect(*this);
    socket.receive<message>([this](message& request) { receive(request); });
}

void tlm_drive_port::before_change() {
    if (search_) {
        search_->catch_up(logic_.head(), logic_.read_valid_from(), now());
    }
}

void tlm_drive_port::after_change() {
    if (search_) {
        disturbed_ = true;
        disturbance_.notify(sc_core::SC_ZERO_TIME);
    }
    message notice(message::kind::changed);
    socket_.send(notice);
}

void tlm_drive_port::receive(message& request) {
    if (request.what == message::kind::control) {
        // Only a reset of the controller, which abandons its read, changes a line during one.
        search_.reset();
        logic_.set_controls(request.lines);
    } else if (!logic_.selected()) {
        return;
    } else if (request.what == message::kind::sense) {
        sense(request);
    } else if (request.what == message::kind::read_field) {
        read_field(request);
    } else if (request.what == message::kind::write) {
        logic_.head().write_waveform(*request.pulses);
    }
}

void tlm_drive_port::sense(message& request) {
    request.lines |= logic_.status();
    request.last_index = logic_.last_index();
    if (logic_.gives_index()) {
        const spindle& motor = logic_.head().motor();
        request.next_index = motor.index_time(motor.revolution_at(now()) + 1);
    }
}

void tlm_drive_port::read_field(message& request) {
    search_.emplace(request.length, now(), request.deadline);
    while (search_) {
        field_search::outcome expected = search_->predict(logic_.head(), logic_.read_valid_from());
        disturbed_ = false;
        if (!clock_.await(disturbance_, expected.time, [this] { return disturbed_; })) {
            request.found = std::move(expected.found);
            search_.reset();
        }
    }
}

}  // namespace platter::st506::detail
