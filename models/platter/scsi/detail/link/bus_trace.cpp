#include <platter/scsi/detail/link/bus_trace.h>
#include <platter/scsi/detail/protocol/messages.h>

namespace platter::scsi::detail {

bus_trace::bus_trace(cable& lines, const std::shared_ptr<vcd_file>& file, const std::string& scope)
    : cable_(lines), lines_(lines, file, scope) {
    phase_.set(phase_name(decoder_.current()));
    phase_.attach(file, scope, "phase");
    command_.attach(file, scope, "command");
    message_.attach(file, scope, "message");
    lines.call_after_change(*this);
}

void bus_trace::on_cable(duration now) {
    line_set lines = cable_.lines();
    for (const auto& place : cable_.taps()) {
        lines |= cable_.driven_as_observed(*place) & line::bsy;
    }
    decoder_.decode(now, lines);
    const bus_event& event = decoder_.current();
    const bool connected = (lines & (line::bsy | line::sel | line::rst)) == line::bsy &&
                           event.what != bus_event::kind::arbitration;
    const std::string_view name = connected ? to_string(phase_of(lines)) : phase_name(event);
    if (name != phase_.get()) {
        phase_.set(name);
        message_.set("");
        if (!connected) {
            command_.set("");
        }
    }
    if (std::exchange(bytes_named_, event.data.size()) == event.data.size() || event.data.empty()) {
        return;
    }
    if (event.during == phase::command) {
        command_.set(command_name(event.data.front()));
    } else if (event.during >= phase::message_out) {
        message_.set(message_name(split_messages(event.data).back()));
    }
}

}  // namespace platter::scsi::detail
