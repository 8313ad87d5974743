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

/// How a drive's cylinders are used.
struct drive_extent {
    unsigned heads = 0;
    /// Blocks lie on the cylinders below this one.
    unsigned block_end = 0;
    /// Alternate tracks lie from the first of these up to the second, where formatting ends too.
    unsigned alternate_begin = 0;
    unsigned alternate_end = 0;
};

/// The firmware's routines for the drives: selection, seeking, retries and the sequencer. Each
/// drive interface has its own.
class disk_driver {
public:
    /// Retries count from 0, and one of them follows a recalibration.
    struct retry_plan {
        unsigned count = 0;
        unsigned recalibrate_at = 0;
        /// An error that needs a recalibration has one retry of its own, and uses up no others.
        bool recalibrates_apart = false;
        /// A bad data field may yet be corrected, so it is not logged as non-recoverable.
        bool has_ecc = true;
    };

    disk_driver(const disk_driver&) = delete;
    disk_driver& operator=(const disk_driver&) = delete;
    virtual ~disk_driver() = default;

    /// After a reset: empty logs, and no drive selected.
    virtual void reset();

    unsigned units() const { return static_cast<unsigned>(logs_.size()); }
    unsigned sectors() const { return sectors_; }
    unsigned sector_bytes() const { return sector_bytes_; }
    error_log& log(unsigned lun) { return logs_.at(lun); }

    /// All that follows is for this command's drive, and by its control byte.
    void take(const command_block& command) { command_ = command; }
    virtual drive_extent extent() const = 0;
    std::uint32_t first_block_of(unsigned cylinder) const {
        return cylinder * extent().heads * sectors_;
    }
    std::uint32_t capacity() const { return first_block_of(extent().block_end); }
    media::track_address track_of(std::uint32_t lba) const {
        return {lba / sectors_ / extent().heads, lba / sectors_ % extent().heads};
    }

    virtual void select() = 0;
    void deselect() { set_lines(0); }

    /// Not ready or faulty.
    virtual sense_code health() = 0;
    virtual bool seek_complete() = 0;
    /// Whether a Seek command ends before the seek does.
    virtual bool overlaps_seeks() const = 0;
    /// Waits for any seek to end.
    sense_code await_drive();

    virtual sense_code recalibrate() = 0;
    /// Sends the steps, and does not wait for the drive.
    virtual sense_code start_seek(unsigned cylinder) = 0;
    /// Seeks, waits, and selects the head.
    virtual sense_code position(const media::track_address& track) = 0;
    /// The same before a format, which itself reads no ID that would show a seek error.
    virtual sense_code position_to_format(const media::track_address& track) {
        return position(track);
    }

    /// Runs an operation of the sequencer to its end.
    disk_result run(disk_operation operation, std::uint32_t options = 0) {
        return run_sequencer(operation, options);
    }
    void set_id(const sector_id& id);
    sector_id found_id();
    /// The sense code for any result but other_track, the drive's health first.
    sense_code judge(disk_result result);

    /// Repeats a failed attempt as the control byte allows, and keeps the error log.
    sense_code with_retries(const std::function<sense_code()>& attempt);

protected:
    disk_driver(microprocessor& cpu, const host_driver& host, unsigned units, unsigned sectors,
                unsigned sector_bytes, retry_plan retries);

    /// The command's drive's. It is none when the heads may be anywhere.
    std::optional<unsigned>& cylinder() { return cylinders_.at(command_.lun()); }
    /// The retry under way; none in a first attempt.
    std::optional<unsigned> retry() const { return retry_; }
    bool line_is_true(std::uint32_t line);
    std::uint32_t lines() const { return lines_; }
    void set_lines(std::uint32_t asserted);
    virtual disk_result run_sequencer(disk_operation operation, std::uint32_t options);
    virtual bool worth_retrying(sense_code code) const;

    microprocessor& cpu_;
    const host_driver& host_;
    command_block command_;
    std::vector<std::optional<unsigned>> cylinders_;

private:
    /// Whether only a recalibration could help.
    virtual bool needs_recalibration(sense_code code) const = 0;

    unsigned sectors_;
    unsigned sector_bytes_;
    retry_plan retries_;
    std::vector<error_log> logs_;
    std::uint32_t lines_ = 0;
    std::optional<unsigned> retry_;
};

}  // namespace platter::controller::detail
