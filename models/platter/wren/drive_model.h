#pragma once

#include <platter/core/conditions.h>
#include <platter/hda/mechanics.h>
#include <platter/wren/format.h>

#include <filesystem>
#include <string>

namespace platter::wren {

/// One file of configs/drives/. A delay of the read or write chain is rounded to whole bits.
struct drive_model {
    std::string name;
    geometry size;
    hda::mechanics mechanics;
    /// How fast the spindle is at the min corner, and how slow at the max.
    double speed_tolerance_percent = 0;

    /// From the spindle's coming to speed until the heads are loaded on track 0.
    time_range head_load;
    time_range select;
    /// Also from selection until the drive heeds its inputs.
    time_range deselect;
    /// From the first step, or from RTZ, until the ready lines are false.
    time_range ready_drop;
    /// What a return to zero takes beyond a seek to track 0.
    time_range rtz_extra;
    time_range write_fault_reset;
    time_range offset_move;
    /// Until the PLO can begin to lock.
    time_range head_switch;
    time_range write_to_read;
    /// The zeros that the PLO needs.
    time_range plo_lock;
    /// With no transition between servo and read clocks; rounded to half bits.
    time_range clock_gap;
    time_range encoder_delay;
};

/// A shipped drive by its name, or else a file relative to `folder`. Throws input_error.
drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder = {});

}  // namespace platter::wren
