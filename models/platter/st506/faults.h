#pragma once

#include <platter/base/time.h>

#include <cstdint>

namespace platter::st506 {

struct drive_fault {
    enum class kind : std::uint8_t {
        /// The next `seeks` seeks land `cylinders` further in, or further out if negative. A
        /// recalibration finds track 0 all the same, and does not count.
        wrong_cylinder,
        /// Seeks that start while it lasts do not end until it does.
        endless_seek,
        no_index,
        no_track0,
        not_ready,
        write_fault,
        /// The spindle turns `percent` fast, or slow if negative; at most 10.
        speed_error,
        /// Each read pulse moves by a random time within ± `time`. At pins only.
        jitter,
        /// Each read pulse moves by `time` away from its nearer neighbour. At pins only.
        peak_shift,
    };
    kind what = kind::not_ready;
    int cylinders = 1;
    double percent = 0;
    duration time{};
    unsigned seeks = 1;
};

/// A bad spot where a block lies when the fault begins. Writing over it does not mend it.
struct medium_fault {
    enum class kind : std::uint8_t {
        /// Inverts `bits` bits of the data field, from `first_bit` of its data.
        error_burst,
        /// Inverts one bit of the ID's CRC.
        damaged_id,
        missing_id_mark,
        missing_data_mark,
    };
    kind what = kind::error_burst;
    /// By the drive's own geometry and its medium's layout.
    std::uint32_t lba = 0;
    unsigned first_bit = 0;
    /// From 1 to 64.
    unsigned bits = 1;
};

}  // namespace platter::st506
