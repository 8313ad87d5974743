#pragma once

#include <platter/scsi/detail/bus_port.h>

#include <deque>

namespace platter::scsi::detail {

inline line_set sensed_data(const pins& ports) {
    const line_set low_parity = ports.sense.dbp_n ? 0 : line::dbp;
    if (ports.sense_dbp1_n.size() == 0) {
        return (~ports.sense.db_n.read() & line::db) | low_parity;
    }
    return (~ports.sense.db_n.read() & line::db_wide) | low_parity |
           (ports.sense_dbp1_n->read() ? 0 : line::dbp1);
}

inline phase sensed_phase(const pins& ports) {
    return phase_of((ports.sense.msg_n ? 0 : line::msg) | (ports.sense.cd_n ? 0 : line::cd) |
                    (ports.sense.io_n ? 0 : line::io));
}

/// Synchronous transfer at pins, CDC 77738386 §12.1.5.2. One method counts the other side's
/// pulses, and another makes this side's.
class pin_sync : public timed_module {
public:
    pin_sync(const sc_core::sc_module_name& name, pins& ports, bus_port& owner);

    void request(const burst& bytes);
    /// Call it at a data phase's first REQ. It calls on_other_phase at the next phase's first.
    void acknowledge(dialogue& host, const initiator_pace& pace);
    std::function<void()> on_other_phase;
    void stop();

private:
    enum class step : std::uint8_t { waiting, begin_cycle, assert_strobe, negate_strobe };

    void begin(const sc_core::sc_in<bool>& other_strobe, line_set own_strobe);
    void watch();
    void on_req();
    void on_ack(bool asserted);
    void pulse();
    bool begin_req();
    bool begin_ack();
    void resume();
    void end_if_done();

    pins& pins_;
    bus_port& port_;
    sc_core::sc_event start_watching_;
    sc_core::sc_event tick_;
    bool active_ = false;
    bool watching_ = false;
    const sc_core::sc_in<bool>* other_strobe_n_ = nullptr;
    bool other_asserted_ = false;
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
