#pragma once

#include <platter/scsi/detail/link/bus_port.h>
#include <platter/scsi/detail/link/pin_access.h>

#include <deque>

namespace platter::scsi::detail {

/// Synchronous transfer at pins, CDC 77738386 §12.1.5.2. It makes this side's pulses, and its port
/// tells it of the other side's.
class pin_sync : public timed_module {
public:
    pin_sync(const sc_core::sc_module_name& name, pin_access& lines, bus_port& owner);

    bool active() const { return active_; }

    void request(const burst& bytes);
    /// ACK has come. Returns whether every byte has had its own.
    bool take_ack();
    /// ACK has gone.
    void end_if_done();

    /// Call it at a data phase's first REQ.
    void acknowledge(dialogue& host, const initiator_pace& pace);
    /// REQ has come. Returns false, and stops, if it is the first of another phase.
    bool take_req();

    void stop();

private:
    enum class step : std::uint8_t { waiting, begin_cycle, assert_strobe, negate_strobe };

    void begin(line_set own_strobe);
    /// An edge of the delta cycle in which the transfer began is not news.
    bool just_begun() const { return clock_.delta_stamp() == began_in_; }
    void latch();
    void pulse();
    void begin_cycle();
    bool begin_req();
    bool begin_ack();
    void end_pulse();
    void resume();

    pin_access& lines_;
    bus_port& port_;
    sc_core::sc_event tick_;
    bool active_ = false;
    std::uint64_t began_in_ = 0;
    line_set own_strobe_ = 0;
    step step_ = step::waiting;
    sc_core::sc_time setup_;
    sc_core::sc_time width_;
    duration period_{};
    duration next_cycle_{};

    burst burst_;
    burst_end end_;
    std::size_t requested_ = 0;
    std::size_t acknowledged_ = 0;

    dialogue* host_ = nullptr;
    bool parity_ = false;
    /// The data lines at each REQ that has had no ACK yet.
    std::deque<line_set> latched_;
};

}  // namespace platter::scsi::detail
