#pragma once

#include <platter/controller/detail/firmware/disk_driver.h>
#include <platter/wren/faults.h>
#include <platter/wren/format.h>

namespace platter::controller::detail {

/// The WREN controller's routines for its three drives.
class wren_driver : public disk_driver {
public:
    wren_driver(microprocessor& cpu, const host_driver& host, const wren::sector_format& format,
                const std::array<wren::geometry, 3>& drives);

    const wren::geometry& geometry() const { return drives_.at(command_.lun()); }
    drive_extent extent() const override {
        const wren::geometry& size = geometry();
        return {size.heads, size.primary_cylinders, size.primary_cylinders, size.log_cylinder()};
    }
    void select() override;
    sense_code health() override;
    bool seek_complete() override;
    bool overlaps_seeks() const override { return true; }
    sense_code recalibrate() override;
    sense_code start_seek(unsigned target) override;
    sense_code position(const media::track_address& track) override;
    sense_code position_to_format(const media::track_address& track) override;

private:
    disk_result run_sequencer(disk_operation operation, std::uint32_t options) override;
    bool needs_recalibration(sense_code code) const override;
    void move_heads(std::uint32_t options);
    void select_head(unsigned head);
    bool unit_flag(unsigned shift) { return line_is_true(1U << (command_.lun() + shift)); }
    /// What the IDs under the heads say, on this head or another. None if they are blank.
    std::optional<unsigned> read_cylinder(unsigned head);

    std::array<wren::geometry, 3> drives_;
    /// A drive has one line for both, so only this tells "seeking" from "not ready".
    std::array<bool, 3> seeking_{};
    std::array<duration, 3> seek_sent_{};
    /// No step has been sent since the heads' place was last checked. Every format begins with RTZ,
    /// so one flag serves all drives.
    bool place_checked_ = false;
    /// The cylinder that the last check wanted, and the other one that it found.
    std::optional<std::pair<unsigned, unsigned>> mismatch_;
};

}  // namespace platter::controller::detail
