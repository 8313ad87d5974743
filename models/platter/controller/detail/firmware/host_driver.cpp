#include <platter/controller/detail/firmware/host_driver.h>
#include <platter/controller/detail/registers.h>

namespace platter::controller::detail {

void host_driver::recover_from_reset() {
    while (reset_latched()) {
        cpu_.await([this] {
            return (cpu_.host_bus.read(host_register::status) & host_status::reset_asserted) == 0;
        });
        cpu_.host_bus.write(host_register::status, host_control::clear_reset);
    }
}

bool host_driver::reset_latched() const {
    return (cpu_.host_bus.read(host_register::status) & host_status::reset_latched) != 0;
}

void host_driver::poll_reset() const {
    if (reset_latched()) {
        throw software_reset{};
    }
}

void host_driver::await_selection() {
    cpu_.await([this] { return cpu_.host_bus.read(host_register::status) != 0; });
    poll_reset();
}

void host_driver::release_bus() {
    cpu_.host_bus.write(host_register::status, host_control::release_bus);
}

bytes host_driver::receive(scsi::phase kind, std::size_t count) {
    queue(kind, host_register::scratch_address, count);
    await_pending_at_most(0);
    bytes data(count);
    for (std::uint32_t i = 0; i < count; ++i) {
        data[i] = static_cast<std::uint8_t>(cpu_.host_bus.read(host_register::scratch + i));
    }
    return data;
}

void host_driver::send(scsi::phase kind, const bytes& data) {
    for (std::uint32_t i = 0; i < data.size(); ++i) {
        cpu_.host_bus.write(host_register::scratch + i, data[i]);
    }
    queue(kind, host_register::scratch_address, data.size());
    await_pending_at_most(0);
}

void host_driver::queue(scsi::phase kind, std::uint32_t buffer_address, std::size_t count) {
    cpu_.host_bus.write(host_register::phase, kind);
    cpu_.host_bus.write(host_register::address, buffer_address);
    cpu_.host_bus.write(host_register::count, count);
}

void host_driver::await_pending_at_most(std::size_t transfers) {
    cpu_.await([&] { return cpu_.host_bus.read(host_register::pending) <= transfers; });
    poll_reset();
}

}  // namespace platter::controller::detail
