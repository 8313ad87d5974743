#pragma once

#include <platter/controller/detail/endec.h>
#include <platter/controller/detail/local_bus.h>
#include <platter/controller/detail/registers.h>
#include <platter/core/detail/fault_setting.h>
#include <platter/core/detail/random.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/media/detail/track_format.h>

namespace platter::controller::detail {

/// The disk controller chip: it steps, finds IDs, and reads, writes and formats with their checks.
class sequencer : public timed_module {
public:
    sequencer(const sc_core::sc_module_name& name, endec& channel, const track_format& format,
              const conditions& run, sc_core::sc_event& interrupt);

    /// Stops at once, even in the middle of a write, and releases the cable.
    void reset();

    blocking_target registers{"registers"};
    local_bus buffer_bus{"buffer_bus"};
    fault_setting<bool> stuck_ecc_bit;
    traced_number last_sector;

private:
    std::uint32_t read(std::uint32_t number);
    void write(std::uint32_t number, std::uint32_t value);
    bool has_option(std::uint32_t option) const {
        return (values_[disk_register::options] & option) != 0;
    }
    void drive(line_set mask, line_set asserted);

    void run();
    disk_result perform(disk_operation operation);
    disk_result step();
    disk_result find_id(bool any);
    disk_result read_data();
    disk_result write_data();
    disk_result format_track();

    sector_id wanted_id() const;
    std::uint32_t ecc_of(const bytes& field) const;
    bytes data_field(bool from_buffer);
    void open_write_gate(cells code);

    endec& endec_;
    const track_format& format_;
    sc_core::sc_event& interrupt_;
    duration direction_setup_;
    duration step_width_;
    duration write_gate_lead_;
    sc_core::sc_process_handle thread_;
    sc_core::sc_event start_;

    std::array<std::uint32_t, disk_register::end> values_{};
    disk_result result_ = disk_result::done;
    line_set lines_ = 0;
    duration id_end_{};
};

}  // namespace platter::controller::detail
