#pragma once

#include <platter/report/report.h>

/// What a capture of a drive cable holds.
namespace platter::detail {

/// An ID field on a drive cable, and the data field after it.
struct sector_record {
    duration time{};
    /// Without its check bytes.
    bytes id;
    bool id_ok = false;
    /// "good", "corrected", "bad", "cut_off" or "missing".
    std::string_view data;
    /// The data field came from the controller.
    bool written = false;
    unsigned drive = 0;
    unsigned cylinder = 0;
    unsigned head = 0;
    unsigned sector = 0;
    bool flagged_bad = false;
    /// The length of the error in corrected data.
    unsigned burst_bits = 0;
};

/// A run of step pulses in one direction, or a return to zero.
struct seek_record {
    duration start{};
    /// When the drive showed that it had arrived.
    std::optional<duration> end;
    unsigned drive = 0;
    /// Positive toward the spindle, and zero for a return to zero.
    std::int64_t steps = 0;
};

}  // namespace platter::detail
