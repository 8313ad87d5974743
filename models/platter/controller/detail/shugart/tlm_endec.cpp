#include <platter/controller/detail/shugart/tlm_endec.h>
#include <platter/core/detail/message_socket.h>

namespace platter::controller::detail {

tlm_endec::tlm_endec(const sc_core::sc_module_name& /*name*/, message_socket& socket,
                     sc_core::sc_event& status_changed)
    : socket_(socket) {
    socket.receive<message>([this, &status_changed](const message& /*notice*/) {
        status_.reset();
        drive_changed_.notify(sc_core::SC_ZERO_TIME);
        status_changed.notify(sc_core::SC_ZERO_TIME);
    });
}

void tlm_endec::drive(line_set lines) {
    message request(message::kind::control);
    request.lines = lines;
    socket_.send(request);
}

tlm_endec::message tlm_endec::sense() {
    message request(message::kind::sense);
    socket_.send(request);
    return request;
}

line_set tlm_endec::status() {
    if (!status_) {
        status_ = sense().lines;
    }
    return *status_;
}

bool tlm_endec::await_index(duration deadline) {
    while (now() < deadline) {
        const duration index = sense().next_index;
        sc_core::wait(clock_.until(std::min(index, deadline)), drive_changed_);
        if (now() == index) {
            return true;
        }
    }
    return false;
}

std::optional<field> tlm_endec::read_field(std::size_t length, duration deadline) {
    message request(message::kind::read_field);
    request.length = length;
    request.deadline = deadline;
    socket_.send(request);
    if (!request.found) {
        // With no drive there, the call came straight back.
        clock_.sleep_until(deadline);
    }
    return std::move(request.found);
}

void tlm_endec::write(mfm::waveform pulses) {
    message request(message::kind::write);
    request.pulses = &pulses;
    socket_.send(request);
}

}  // namespace platter::controller::detail
