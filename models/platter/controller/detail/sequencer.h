#pragma once

#include <platter/controller/detail/local_bus.h>
#include <platter/controller/detail/registers.h>
#include <platter/core/detail/fault_setting.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/media/detail/track_format.h>
#include <platter/verify/detail/line_set.h>

namespace platter::controller::detail {

/// The disk controller chip, as far as it is the same for every drive interface: its registers,
/// its operations, and the search for an ID.
class sequencer : public timed_module {
public:
    /// Stops at once, even in the middle of a write, and releases the cable.
    void reset();

    blocking_target registers{"registers"};
    local_bus buffer_bus{"buffer_bus"};
    fault_setting<bool> stuck_ecc_bit;
    traced_number last_sector;

protected:
    static constexpr std::uint8_t format_fill = 0x6c;

    /// `firmware_lines` are the control lines that the `lines` register sets.
    sequencer(sc_core::sc_event& interrupt, line_set firmware_lines);

    std::uint32_t& value(std::uint32_t number) { return values_.at(number); }
    bool has_option(std::uint32_t option) const {
        return (values_[disk_register::options] & option) != 0;
    }
    sector_id wanted_id() const;

    void drive(line_set mask, line_set asserted);
    /// Sets the direction line as the options say, and sends `step_count` pulses.
    void send_steps(line_set direction_line, duration setup, line_set step_line, duration width,
                    duration period);

    /// An ID field that has passed; with no `id` if its check failed.
    struct id_reading {
        std::optional<sector_id> id;
    };

private:
    // Calls that return a result block the chip's thread.
    virtual void drive_cable(line_set lines) = 0;
    virtual line_set status() = 0;
    virtual disk_result step() = 0;
    virtual bool await_index(duration deadline) = 0;
    virtual bool index_seen_since(duration time) = 0;
    virtual std::optional<id_reading> next_id(duration deadline) = 0;
    /// These two follow the ID that has just passed.
    virtual disk_result read_data() = 0;
    virtual disk_result write_data() = 0;
    virtual disk_result format_track() = 0;
    /// The check of a freshly formatted sector.
    virtual std::uint32_t test_check() = 0;

    std::uint32_t read(std::uint32_t number);
    void write(std::uint32_t number, std::uint32_t content);
    void run();
    disk_result perform(disk_operation operation);
    disk_result find_id(bool any);

    sc_core::sc_event& interrupt_;
    line_set firmware_lines_;
    sc_core::sc_process_handle thread_;
    sc_core::sc_event start_;

    std::array<std::uint32_t, disk_register::end> values_{};
    disk_result result_ = disk_result::done;
    line_set lines_ = 0;
};

}  // namespace platter::controller::detail
