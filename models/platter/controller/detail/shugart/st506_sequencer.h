#pragma once

#include <platter/controller/detail/sequencer.h>
#include <platter/controller/detail/shugart/endec.h>

namespace platter::controller::detail {

/// The 1610-3's disk controller chip: it steps, and reads, writes and formats MFM with its checks.
class st506_sequencer : public sequencer {
public:
    st506_sequencer(const sc_core::sc_module_name& name, endec& channel, const track_format& format,
                    const conditions& timing_corner, sc_core::sc_event& interrupt);

private:
    void drive_cable(line_set lines) override { endec_.drive(lines); }
    line_set status() override { return endec_.status(); }
    disk_result step() override;
    bool await_index(duration deadline) override { return endec_.await_index(deadline); }
    bool index_seen_since(duration time) override { return endec_.index_seen_since(time); }
    std::optional<id_reading> next_id(duration deadline) override;
    disk_result read_data() override;
    disk_result write_data() override;
    disk_result format_track() override;
    std::uint32_t test_check() override;

    std::uint32_t ecc_of(const bytes& field) const;
    bytes data_field(bool from_buffer);
    void open_write_gate(cells code);

    endec& endec_;
    const track_format& format_;
    duration direction_setup_;
    duration step_width_;
    duration write_gate_lead_;
    duration id_end_{};
};

}  // namespace platter::controller::detail
