#pragma once

#include <platter/scsi/bus_error.h>

/// What can go wrong with an embedded drive, at either level. Pass one to drive::make_fault().
namespace platter::scsi_disk {

/// A bad spot in the sector that holds a block when the fault begins. Reassigning the block
/// leaves it behind.
struct medium_error {
    enum class kind : std::uint8_t {
        unrecoverable,
        /// Every retry fails, and then the ECC mends it.
        correctable,
        /// The sector can be neither read nor written.
        missing_id,
    };
    std::uint32_t lba = 0;
    kind what = kind::unrecoverable;
};

/// Inverts a run of bits whenever a block is read, on a drive with READ LONG. The drive's code then
/// mends it, or does not. Like a medium_error, it stays with the sector.
struct burst_error {
    std::uint32_t lba = 0;
    /// From the top bit of the first byte of what READ LONG returns.
    unsigned first_bit = 0;
    unsigned bits = 1;
    /// Both count the bits of the 1,7 code on the medium, three for every two of data.
    bool in_channel_bits = false;
};

/// The drive has no power while it lasts, and then starts as at power-on.
struct power_cut {};

using bus_error = scsi::bus_error;

}  // namespace platter::scsi_disk
