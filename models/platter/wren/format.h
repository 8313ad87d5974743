#pragma once

#include <cstdint>

namespace platter::wren {

/// The byte clocks of one revolution.
inline constexpr unsigned track_bytes = 10'080;

/// The sector format that CDC 77711078 §14.1 suggests, with its 52 bytes of overhead.
struct sector_format {
    unsigned sector_bytes = 512;
    unsigned sectors = 17;
    /// The byte sync pattern of both fields.
    std::uint8_t sync_byte = 0x19;

    /// 17 sectors of 512 bytes or 32 of 256. Throws input_error for another size.
    static sector_format of(unsigned sector_bytes);

    /// The byte clocks from one sector pulse to the next.
    unsigned pitch() const { return track_bytes / sectors; }
};

struct geometry {
    /// The last holds the defect log.
    unsigned cylinders = 657;
    /// Those that hold blocks. The spares lie between them and the log.
    unsigned primary_cylinders = 635;
    unsigned heads = 5;

    /// It has 1 to 8 heads and 3 to 2048 cylinders, of which the last is not primary.
    bool is_valid() const {
        return heads >= 1 && heads <= 8 && cylinders >= 3 && cylinders <= 2048 &&
               primary_cylinders >= 1 && primary_cylinders < cylinders;
    }
    unsigned log_cylinder() const { return cylinders - 1; }
    std::uint32_t blocks(const sector_format& format) const {
        return primary_cylinders * heads * format.sectors;
    }
};

}  // namespace platter::wren
