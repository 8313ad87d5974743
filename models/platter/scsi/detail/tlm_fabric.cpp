#include <platter/scsi/detail/tlm_fabric.h>

namespace platter::scsi::detail {

tlm_fabric::tlm_fabric(const sc_core::sc_module_name& /*name*/, duration delay, bool wide)
    : delay_(delay), wide_(wide) {
    SC_HAS_PROCESS(tlm_fabric);
    SC_METHOD(land);
    sensitive << arrival_;
    dont_initialize();
}

void tlm_fabric::attach(message_socket& device) {
    station& added = stations_.emplace_back();
    added.socket = std::make_unique<message_socket>(sc_core::sc_gen_unique_name("scsi_socket"));
    added.socket->bind(device);
    added.socket->receive<message>([this, &added](message& sent) { receive(added, sent); });
}

void tlm_fabric::receive(station& source, message& sent) {
    if (sent.what == message::kind::width) {
        sent.lines = wide_ ? line::high_byte : 0;
        return;
    }
    if (sent.what == message::kind::lines) {
        in_flight_.push_back({now() + delay_, &source, sent.lines});
        land();
        return;
    }
    sent.cable_delay = delay_;
    if (onlooker) {
        onlooker(now(), sent);
    }
    if (sent.what == message::kind::transferred) {
        requester_->socket->send(sent);
        return;
    }
    requester_ = &source;
    // The initiator that took the last burst is most likely to be connected still.
    if (server_ != nullptr && server_ != &source) {
        server_->socket->send(sent);
    }
    for (auto other = stations_.begin(); other != stations_.end() && !sent.taken; ++other) {
        if (&*other != &source) {
            server_ = &*other;
            other->socket->send(sent);
        }
    }
}

void tlm_fabric::land() {
    for (; !in_flight_.empty() && in_flight_.front().arrival <= now(); in_flight_.pop_front()) {
        station* const source = in_flight_.front().source;
        source->arrived = in_flight_.front().lines;
        for (station& receiver : stations_) {
            message update(message::kind::lines);
            for (const station& other : stations_) {
                update.lines |= &other == &receiver ? 0 : other.arrived;
            }
            if (&receiver != source) {
                receiver.socket->send(update);
            } else if (onlooker) {
                update.lines |= source->arrived;
                onlooker(now(), update);
            }
        }
    }
    clock_.schedule(arrival_, in_flight_.empty() ? never : in_flight_.front().arrival);
}

}  // namespace platter::scsi::detail
