#pragma once

#include <platter/core/detail/gated_method.h>
#include <platter/scsi/detail/link/pin_sync.h>

namespace platter::scsi::detail {

/// A bus connector at pins. It wakes for REQ or ACK only while it takes part in a transfer.
class pin_port : public bus_port {
public:
    pin_port(const sc_core::sc_module_name& name, pins& ports);

    void drive(line_set mask, line_set asserted) override { lines_.drive(mask, asserted); }
    line_set sensed() const override { return lines_.sensed(); }
    bool attention_now(bool /*was*/) const override { return lines_.atn(); }
    void transfer(const burst& bytes) override;
    void serve(dialogue& host, const initiator_pace& pace) override;
    void stop() override;

private:
    /// What an asynchronous handshake is waiting for.
    enum class edge : std::uint8_t { none, req, req_gone, ack, ack_gone };

    void end_of_elaboration() override;
    void watch_control();

    // A target's steps, in order.
    void begin_cycle();
    void assert_req();
    void on_ack();
    void negate_req();
    void on_ack_gone();

    // An initiator's.
    void await_req();
    void on_req();
    void assert_ack();
    void on_req_gone();
    void negate_ack();

    pins& pins_;
    pin_access lines_{pins_};
    pin_sync sync_{"sync", lines_, *this};
    sc_core::sc_event_or_list selection_events_;

    /// False after stop(), which cannot cancel a step that is already due in its delta cycle.
    bool running_ = false;
    edge awaited_ = edge::none;
    gated_method req_watch_;
    gated_method req_gone_watch_;
    gated_method ack_watch_;
    gated_method ack_gone_watch_;
    sc_core::sc_event cycle_due_;
    sc_core::sc_event req_due_;
    sc_core::sc_event req_release_due_;
    sc_core::sc_event serving_due_;
    sc_core::sc_event ack_due_;
    sc_core::sc_event ack_release_due_;
    /// This side's two delays: to the assertion of its strobe, and to the negation.
    sc_core::sc_time to_assert_;
    sc_core::sc_time to_negate_;

    burst burst_;
    burst_end end_;
    dialogue* host_ = nullptr;
    initiator_pace pace_;
};

}  // namespace platter::scsi::detail
