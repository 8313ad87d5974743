#pragma once

#include <systemc>

#include <cstdint>

/// The least that a SystemC model can do for an edge. Each module runs `count` times from `due`,
/// and then pauses the simulation.
namespace platter::bench {

/// One method writes a signal high and low at timed intervals, and another wakes as it rises.
class bare_pulses : public sc_core::sc_module {
public:
    static constexpr unsigned count = 1'000'000;

    explicit bare_pulses(const sc_core::sc_module_name& /*name*/) {
        SC_HAS_PROCESS(bare_pulses);
        SC_METHOD(toggle);
        sensitive << due;
        dont_initialize();
        SC_METHOD(on_pulse);
        sensitive << line_.posedge_event();
        dont_initialize();
    }

    sc_core::sc_event due;

private:
    void toggle() {
        line_.write(!line_.read());
        due.notify(half_period_);
    }
    void on_pulse() {
        if (++seen_ == count) {
            seen_ = 0;
            due.cancel();
            sc_core::sc_pause();
        }
    }

    sc_core::sc_signal<bool> line_;
    sc_core::sc_time half_period_{100, sc_core::SC_NS};
    unsigned seen_ = 0;
};

/// A REQ/ACK handshake of four timed edges and a data change, between two sides' methods.
class bare_bytes : public sc_core::sc_module {
public:
    static constexpr unsigned count = 400'000;

    explicit bare_bytes(const sc_core::sc_module_name& /*name*/) {
        SC_HAS_PROCESS(bare_bytes);
        SC_METHOD(drive_req);
        sensitive << due;
        dont_initialize();
        SC_METHOD(on_req);
        sensitive << req_;
        dont_initialize();
        SC_METHOD(drive_ack);
        sensitive << ack_due_;
        dont_initialize();
        SC_METHOD(on_ack);
        sensitive << ack_;
        dont_initialize();
    }

    sc_core::sc_event due;

private:
    void drive_req() { req_.write(!ack_.read()); }
    void on_req() { ack_due_.notify(delay_); }
    void drive_ack() { ack_.write(req_.read()); }
    void on_ack() {
        if (!ack_.read()) {
            data_.write(data_.read() + 1);
            if (++sent_ == count) {
                sent_ = 0;
                sc_core::sc_pause();
                return;
            }
        }
        due.notify(delay_);
    }

    sc_core::sc_signal<bool> req_;
    sc_core::sc_signal<bool> ack_;
    sc_core::sc_signal<std::uint32_t> data_;
    sc_core::sc_event ack_due_;
    sc_core::sc_time delay_{100, sc_core::SC_NS};
    unsigned sent_ = 0;
};

}  // namespace platter::bench
