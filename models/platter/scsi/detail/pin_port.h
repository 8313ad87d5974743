#pragma once

#include <platter/scsi/detail/pin_sync.h>

namespace platter::scsi::detail {

/// A bus connector at pins. It wakes for REQ or ACK only while it takes part in a transfer.
class pin_port : public bus_port {
public:
    pin_port(const sc_core::sc_module_name& name, pins& ports);

    void drive(line_set mask, line_set asserted) override;
    line_set sensed() const override;
    bool attention_now(bool /*was*/) const override { return !pins_.sense.atn_n; }
    void transfer(const burst& bytes) override;
    void serve(dialogue& host, const initiator_pace& pace) override;
    void stop() override;

private:
    /// What the handshake does when it next runs.
    enum class step : std::uint8_t {
        idle,
        begin_cycle,
        assert_req,
        await_ack,
        negate_req,
        await_ack_gone,
        await_req,
        assert_ack,
        await_req_gone,
        negate_ack,
    };

    void end_of_elaboration() override;
    void watch_control();
    void run_handshake();
    /// Each returns whether the next step is due at once.
    bool step_target();
    bool step_initiator();
    bool reached(const sc_core::sc_in<bool>& line_n, bool asserted, step next);
    bool pause(const sc_core::sc_time& length, step next);
    bool take_req();

    pins& pins_;
    pin_sync sync_{"sync", pins_, *this};
    line_set driven_ = 0;
    /// The data lines of the cable, whether or not this device has them all.
    line_set db_ = line::db;
    sc_core::sc_event_or_list selection_events_;
    sc_core::sc_event start_;
    sc_core::sc_process_handle handshake_;
    step step_ = step::idle;
    /// This side's two delays: to the assertion of its strobe, and to the negation.
    sc_core::sc_time to_assert_;
    sc_core::sc_time to_negate_;

    burst burst_;
    burst_end end_;
    dialogue* host_ = nullptr;
    initiator_pace pace_;
};

}  // namespace platter::scsi::detail
