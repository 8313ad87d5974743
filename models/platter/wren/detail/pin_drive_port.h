#pragma once

#include <platter/wren/detail/drive_logic.h>

namespace platter::wren::detail {

/// A drive's connectors at pins. One process makes every edge of the clocks, index and read data.
class pin_drive_port : public drive_port {
public:
    pin_drive_port(const sc_core::sc_module_name& name, drive_logic& logic, drive_pins& pins,
                   const conditions& run);

private:
    void end_of_elaboration() override;
    void before_change() override;
    void after_change() override;

    void on_controls();
    void on_write_clock();
    void on_tick();
    void on_edge();
    void on_half_byte();
    void show_read_data();
    void drive_pulses();
    void plan_edge();

    drive_logic& logic_;
    drive_pins& pins_;
    random_stream jitter_;
    sc_core::sc_event tick_;
    /// The interfaces behind the ports that change on every edge.
    sc_core::sc_signal_inout_if<bool>* clock_pin_ = nullptr;
    sc_core::sc_signal_inout_if<bool>* data_pin_ = nullptr;

    bool running_ = false;
    bool jittering_ = false;
    /// While it jitters, when the next edge will come.
    duration planned_ = never;
    bool tick_served_ = false;
    edge_number edge_ = -1;
    servo_clock::stepper stepper_;
    std::array<sc_core::sc_time, 2> steps_;
    bool index_ = false;
    bool byte_clock_ = false;

    /// 64 cells of read data, from window_first_ on.
    std::uint64_t window_ = 0;
    cell_number window_first_ = no_cell;
};

}  // namespace platter::wren::detail
