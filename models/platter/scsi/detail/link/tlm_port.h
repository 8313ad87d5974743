#pragma once

#include <platter/scsi/detail/link/bus_port.h>
#include <platter/scsi/detail/link/tlm_message.h>

namespace platter::scsi::detail {

/// A bus connector at tlm. A burst of any length costs one event.
class tlm_port : public bus_port {
public:
    tlm_port(const sc_core::sc_module_name& name, message_socket& socket);

    void drive(line_set mask, line_set asserted) override;
    line_set sensed() const final { return (driven_ | others_) & visible(); }
    void transfer(const burst& bytes) override;
    void serve(dialogue& host, const initiator_pace& pace) override;
    void stop() override;

private:
    void start_of_simulation() override;
    void receive(tlm_message& arrived);
    /// Has on_control called, if the change is one that it must hear of.
    void note_change(line_set before);
    void report_control();
    /// A run is as much of a burst as the host takes without a misstep.
    void begin_run();
    void end_run();
    void move(std::size_t count);
    /// For two sides that disagree about the width.
    void move_as_lines(std::size_t count);

    message_socket& socket_;
    line_set driven_ = 0;
    line_set others_ = 0;
    sc_core::sc_event control_changed_;
    bool transferring_ = false;

    dialogue* host_ = nullptr;
    initiator_pace pace_;
    burst burst_;
    std::optional<burst_timing> timing_;
    duration cable_delay_{};
    std::size_t run_ = 0;
    bool bad_parity_out_ = false;
    sc_core::sc_event run_over_;
};

}  // namespace platter::scsi::detail
