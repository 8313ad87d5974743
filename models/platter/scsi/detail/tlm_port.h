#pragma once

#include <platter/scsi/detail/bus_port.h>
#include <platter/scsi/detail/message.h>

namespace platter::scsi::detail {

/// A bus connector at tlm. A burst of any length costs one event.
class tlm_port : public bus_port {
public:
    tlm_port(const sc_core::sc_module_name& name, message_socket& socket);

    void drive(line_set mask, line_set asserted) override;
    line_set sensed() const override { return driven_ | others_; }
    void transfer(const burst& bytes) override;
    void serve(exchange& pointers, const initiator_pace& pace) override;
    void stop() override;

private:
    void receive(const message& arrived);
    void report_control();
    void end_burst();

    message_socket& socket_;
    line_set driven_ = 0;
    line_set others_ = 0;
    sc_core::sc_event control_changed_;
    bool transferring_ = false;

    exchange* exchange_ = nullptr;
    initiator_pace pace_;
    burst burst_;
    std::optional<burst_timing> timing_;
    sc_core::sc_event burst_over_;
};

}  // namespace platter::scsi::detail
