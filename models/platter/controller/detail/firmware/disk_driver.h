#pragma once

#include <platter/controller/detail/firmware/command_block.h>
#include <platter/controller/detail/firmware/host_driver.h>
#include <platter/controller/detail/registers.h>
#include <platter/media/detail/track_format.h>

namespace platter::controller::detail {

/// Only the IDs of good and bad tracks say where the heads are.
inline bool shows_wrong_track(const sector_id& found, const media::track_address& wanted) {
    return (found.kind == track_kind::good || found.kind == track_kind::bad) &&
           found.track != wanted;
}

/// The firmware's routines for the drives: selection, seeking, retries and the sequencer.
class disk_driver {
public:
    static constexpr unsigned units = 2;

    disk_driver(microprocessor& cpu, const host_driver& host, const track_format& format)
        : cpu_(cpu), host_(host), format_(format) {}

    /// As after power-on: default parameters, empty logs, and heads who knows where.
    void reset();

    drive_parameters parameters;
    std::uint32_t capacity() const { return parameters.cylinders * parameters.heads * sectors(); }
    unsigned sectors() const { return format_.sectors; }
    media::track_address track_of(std::uint32_t lba) const {
        return {lba / sectors() / parameters.heads, lba / sectors() % parameters.heads};
    }
    error_log& log(unsigned lun) { return drives_.at(lun).log; }

    /// Selects the command's drive, and takes its control byte for what follows.
    void select(const command_block& command);
    void deselect();

    /// Not ready or faulty.
    sense_code health();
    bool seek_complete();
    /// Waits for any seek to end.
    sense_code await_drive();

    sense_code recalibrate();
    /// Sends the steps, and does not wait for the drive.
    sense_code start_seek(unsigned cylinder);
    /// Seeks, waits, and selects the head.
    sense_code position(const media::track_address& track);

    /// Runs an operation of the sequencer to its end.
    disk_result run(disk_operation operation, std::uint32_t options = 0);
    void set_id(const sector_id& id);
    sector_id found_id();
    /// The sense code for any result but other_track, the drive's health first.
    sense_code judge(disk_result result);

    /// Repeats a failed attempt as the control byte allows, and keeps the error log.
    sense_code with_retries(const std::function<sense_code()>& attempt);

private:
    struct drive_state {
        std::optional<unsigned> cylinder;
        error_log log;
    };

    bool line_is_true(std::uint32_t line);
    void step(unsigned count, bool inward, duration period);
    bool worth_retrying(sense_code code) const;

    microprocessor& cpu_;
    const host_driver& host_;
    const track_format& format_;
    std::array<drive_state, units> drives_;
    command_block command_;
    std::uint32_t lines_ = 0;
    std::uint32_t track_options_ = 0;
};

}  // namespace platter::controller::detail
