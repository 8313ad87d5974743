#pragma once

#include <platter/base/time.h>
#include <platter/media/geometry.h>

#include <cstdint>
#include <optional>

namespace platter::wren {

/// How the heads and the data separator are set for a read (CDC 77711078 §9.0).
struct recovery {
    enum class shift : std::uint8_t { none, plus, minus };
    enum class timing : std::uint8_t { nominal, early, late };

    shift offset = shift::none;
    timing strobe = timing::nominal;
};

/// A bad spot of the coating, at a fixed angle. It inverts what is read there.
struct defect {
    media::track_address track;
    /// From index.
    unsigned byte = 60;
    /// From 1 to 64.
    unsigned bits = 1;
    /// Makes it marginal: it reads well with this offset, this strobe, or both if both are given.
    std::optional<recovery> recovered_by{};
};

/// The chance of each random error. The manual allows a drive 1e-10, 1e-12 and 1e-6.
struct error_rates {
    /// For each bit read: it is wrong this once. At most 1e-3.
    double soft = 0;
    /// For each bit read: it stays wrong until it is written again. At most 1e-3.
    double hard = 0;
    /// For each seek: it lands one cylinder off.
    double seek = 0;
};

struct drive_fault {
    enum class kind : std::uint8_t {
        /// The next `seeks` seeks land `cylinders` further in, or further out if negative.
        wrong_cylinder,
        /// Seeks that start while it lasts do not end until it does.
        endless_seek,
        no_index,
        not_ready,
        /// Write current flows with no WRITE ENABLE.
        write_fault,
        no_write_current,
        multiple_heads,
        /// When it ends, the drive starts as from cold.
        power_loss,
        /// The spindle turns `percent` fast, or slow if negative; at most 10.
        speed_error,
        /// Each edge of the clocks comes late by a random time of up to `time`. At pins only.
        jitter,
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
        /// Inverts one bit of the address field's CRC.
        damaged_id,
        /// These spoil a field's byte sync pattern.
        missing_id_mark,
        missing_data_mark,
    };
    kind what = kind::error_burst;
    /// By the drive's own geometry and its medium's format.
    std::uint32_t lba = 0;
    unsigned first_bit = 0;
    /// From 1 to 64.
    unsigned bits = 1;
    /// As for a defect.
    std::optional<recovery> recovered_by{};
};

}  // namespace platter::wren
