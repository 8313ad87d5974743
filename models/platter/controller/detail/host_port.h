#pragma once

#include <platter/controller/detail/local_bus.h>
#include <platter/controller/detail/registers.h>
#include <platter/scsi/detail/target/target_port.h>

#include <deque>

namespace platter::controller::detail {

/// The chip on the host bus. It answers selection, and works through a queue of transfers between
/// the bus and the buffer while the firmware sees to the disk.
class host_port : public sc_core::sc_module, private scsi::detail::target_port::listener {
public:
    host_port(const sc_core::sc_module_name& name, scsi::connector& plug,
              const scsi::detail::target_traits& traits, const conditions& run,
              sc_core::sc_event& interrupt);

    blocking_target registers{"registers"};
    local_bus buffer_bus{"buffer_bus"};
    /// The wire of the hardware reset jumper; empty if that is out.
    std::function<void()> on_bus_reset;

private:
    struct transfer {
        scsi::phase kind = scsi::phase::command;
        std::uint32_t address = 0;
        std::uint32_t count = 0;

        bool in_scratch() const { return address == host_register::scratch_address; }
    };

    std::uint32_t read(std::uint32_t number) const;
    void write(std::uint32_t number, std::uint32_t value);
    void start_transfer();
    void on_selected() override;
    void on_transferred() override;
    void on_reset(bool asserted) override;

    scsi::detail::target_port bus_;
    sc_core::sc_event& interrupt_;
    std::uint32_t status_ = 0;
    transfer next_;
    std::deque<transfer> queue_;
    std::array<std::uint8_t, host_register::scratch_bytes> scratch_{};
    std::array<std::uint8_t, buffer_bytes> in_transit_{};
};

}  // namespace platter::controller::detail
