#pragma once

#include <platter/controller/detail/firmware/disk_driver.h>

namespace platter::controller::detail {

/// The 1610-3's routines for its two ST506 drives, which share one set of parameters.
class st506_driver : public disk_driver {
public:
    st506_driver(microprocessor& cpu, const host_driver& host, const track_format& format)
        : disk_driver(cpu, host, 2, format.sectors, format.sector_bytes, {4, 3}) {}

    /// Also takes the default parameters, and forgets where the heads are.
    void reset() override;
    drive_extent extent() const override {
        return {parameters.heads, parameters.cylinders, 0, parameters.cylinders};
    }
    void select() override;
    sense_code health() override;
    bool seek_complete() override;
    bool overlaps_seeks() const override { return command_.step_period() != timing::slow_step; }
    sense_code recalibrate() override;
    sense_code start_seek(unsigned target) override;
    sense_code position(const media::track_address& track) override;

    drive_parameters parameters;

private:
    disk_result run_sequencer(disk_operation operation, std::uint32_t options) override {
        return disk_driver::run_sequencer(operation, options | track_options_);
    }
    /// An alternate's IDs do not say where it lies, so only a new seek can rule out a wrong one.
    bool needs_recalibration(sense_code code) const override {
        return code == sense_code::direct_access_to_alternate;
    }
    bool worth_retrying(sense_code code) const override;
    void step(unsigned count, bool inward, duration period);

    std::uint32_t track_options_ = 0;
};

}  // namespace platter::controller::detail
