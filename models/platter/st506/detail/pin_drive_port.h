#pragma once

#include <platter/st506/detail/drive_logic.h>

namespace platter::st506::detail {

/// A drive's connectors at pins. It makes the index and read pulses, but only while selected.
class pin_drive_port : public drive_port {
public:
    pin_drive_port(const sc_core::sc_module_name& name, drive_logic& logic, drive_pins& pins,
                   const drive_model& model, const conditions& run);

private:
    void before_change() override {}
    void after_change() override;

    void on_controls();
    void on_write_pulse();
    void drive_status();
    void on_read_edge();
    void plan_read_pulse(duration time);
    void fetch_pulses(duration time);

    drive_logic& logic_;
    drive_pins& pins_;
    duration pulse_width_;
    sc_core::sc_time pulse_span_;
    random_stream jitter_;
    sc_core::sc_event index_edge_;
    duration index_edge_at_ = never;
    sc_core::sc_event read_edge_;

    bool pulse_high_ = false;
    std::vector<duration> flux_;
    std::vector<duration> pulses_;
    std::size_t next_pulse_ = 0;
    /// The flux before this instant has been fetched.
    duration fetched_until_{};
};

}  // namespace platter::st506::detail
