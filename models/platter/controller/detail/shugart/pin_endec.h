#pragma once

#include <platter/controller/detail/shugart/endec.h>

namespace platter::controller::detail {

class pin_endec : public endec {
public:
    pin_endec(const sc_core::sc_module_name& name, st506::controller_pins& pins,
              const conditions& run, sc_core::sc_event& status_changed);

    void drive(line_set lines) override;
    line_set status() override;
    bool await_index(duration deadline) override;
    bool index_seen_since(duration time) override { return last_index_ > time; }
    std::optional<field> read_field(std::size_t length, duration deadline) override;
    void write(mfm::waveform pulses) override;

private:
    void end_of_elaboration() override { drive(0); }
    void on_status();
    void on_index();
    void on_read_pulse0() { on_read_pulse(1); }
    void on_read_pulse1() { on_read_pulse(2); }
    void on_read_pulse(line_set select);
    void on_write_edge();
    void plan_write_pulse();

    st506::controller_pins& pins_;
    sc_core::sc_event& status_changed_;
    line_set lines_ = 0;
    duration last_index_ = duration::min();
    sc_core::sc_event index_;

    std::optional<field_reader> reader_;
    bool field_whole_ = false;
    sc_core::sc_event field_read_;

    sc_core::sc_time pulse_width_;
    mfm::waveform waveform_;
    std::size_t next_cell_ = 0;
    /// The line that is high, while a pulse lasts.
    sc_core::sc_out<bool>* pulsing_ = nullptr;
    sc_core::sc_event write_edge_;
};

}  // namespace platter::controller::detail
