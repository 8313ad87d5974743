#include <platter/controller/detail/host_port.h>

namespace platter::controller::detail {

host_port::host_port(const sc_core::sc_module_name& name, scsi::connector& plug,
                     const scsi::detail::target_traits& traits, const conditions& run,
                     sc_core::sc_event& interrupt)
    : sc_module(name), bus_("target", plug, traits, run, *this), interrupt_(interrupt) {
    serve_registers(
        registers, [this](std::uint32_t number) { return read(number); },
        [this](std::uint32_t number, std::uint32_t value) { write(number, value); });
}

std::uint32_t host_port::read(std::uint32_t number) const {
    switch (number) {
        case host_register::status: return status_;
        case host_register::pending: return static_cast<std::uint32_t>(queue_.size());
        default: return scratch_.at(number - host_register::scratch);
    }
}

void host_port::write(std::uint32_t number, std::uint32_t value) {
    if (number == host_register::status && value == host_control::clear_reset) {
        if ((status_ & host_status::reset_asserted) == 0) {
            status_ &= ~host_status::reset_latched;
        }
        return;
    }
    if ((status_ & host_status::reset_latched) != 0) {
        return;
    }
    switch (number) {
        case host_register::status:
            status_ &= ~host_status::selected;
            bus_.release();
            break;
        case host_register::phase: next_.kind = static_cast<scsi::phase>(value); break;
        case host_register::address: next_.address = value; break;
        case host_register::count:
            next_.count = value;
            queue_.push_back(next_);
            if (queue_.size() == 1) {
                start_transfer();
            }
            break;
        default: scratch_.at(number - host_register::scratch) = static_cast<std::uint8_t>(value);
    }
}

void host_port::start_transfer() {
    const transfer& current = queue_.front();
    if (!current.in_scratch() && is_inbound(current.kind)) {
        buffer_bus.read_bytes(current.address, in_transit_.data(), current.count);
    }
    bus_.transfer(current.kind, current.in_scratch() ? scratch_.data() : in_transit_.data(),
                  current.count);
}

void host_port::on_transferred() {
    const transfer ended = queue_.front();
    queue_.pop_front();
    if (!ended.in_scratch() && !is_inbound(ended.kind)) {
        buffer_bus.write_bytes(ended.address, in_transit_.data(), ended.count);
    }
    if (!queue_.empty()) {
        start_transfer();
    }
    interrupt_.notify();
}

void host_port::on_selected() {
    status_ |= host_status::selected;
    interrupt_.notify();
}

void host_port::on_reset(bool asserted) {
    queue_.clear();
    status_ = host_status::reset_latched | (asserted ? host_status::reset_asserted : 0);
    if (asserted && on_bus_reset) {
        on_bus_reset();
    }
    interrupt_.notify();
}

}  // namespace platter::controller::detail
