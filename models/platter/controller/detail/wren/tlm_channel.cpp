#include <platter/controller/detail/wren/tlm_channel.h>
#include <platter/core/detail/message_socket.h>

namespace platter::controller::detail {

tlm_channel::tlm_channel(const sc_core::sc_module_name& /*name*/, message_socket& socket,
                         sc_core::sc_event& status_changed)
    : socket_(socket) {
    socket.receive<message>([this, &status_changed](const message& notice) {
        note_unit_ready(notice.unit, notice.units_ready != 0);
        status_.reset();
        status_changed.notify(sc_core::SC_ZERO_TIME);
    });
}

void tlm_channel::drive(line_set lines) {
    unit_ = unit_of(lines);
    note_controls(lines);
    message request(message::kind::control);
    request.lines = lines;
    socket_.send(request);
}

tlm_channel::message tlm_channel::sense(unsigned unit) {
    message request(message::kind::sense);
    request.unit = unit;
    socket_.send(request);
    return request;
}

line_set tlm_channel::status() {
    if (!status_) {
        status_ = sense(unit_).lines;
    }
    return *status_ | unit_flags();
}

bool tlm_channel::await(message& request, duration deadline) {
    request.unit = unit_;
    request.deadline = deadline;
    socket_.send(request);
    if (!request.done) {
        // With no drive there, the call came straight back.
        clock_.sleep_until(deadline);
    }
    return request.done;
}

bool tlm_channel::await_mark(const byte_marks& marks, duration deadline) {
    message request(message::kind::await_mark);
    request.marks = marks;
    return await(request, deadline);
}

bool tlm_channel::count_clocks(unsigned count) {
    message request(message::kind::count_clocks);
    request.clocks = count;
    return await(request, deadline_for(count));
}

std::optional<bytes> tlm_channel::read_field(const field_request& wanted) {
    message request(message::kind::read_field);
    request.wanted = wanted;
    return await(request, deadline_for(wanted.hunt_clocks + 8 * wanted.length))
               ? std::move(request.found)
               : std::nullopt;
}

void tlm_channel::write(cells bits) {
    message request(message::kind::write);
    request.unit = unit_;
    request.bits = &bits;
    socket_.send(request);
}

}  // namespace platter::controller::detail
