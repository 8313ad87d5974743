#pragma once

#include <platter/base/detail/byte_order.h>

#include <optional>

namespace platter::detail {

/// What REQUEST SENSE returned.
struct sense_data {
    /// On SASI, the class of the error.
    std::uint8_t key = 0;
    /// On SASI, with its class.
    std::uint8_t code = 0;
    std::uint8_t qualifier = 0;
    std::optional<std::uint32_t> lba{};
    bool deferred = false;
    /// It was not cut off before its code.
    bool whole = true;

    /// None if the bytes are too few, or not in that format.
    static std::optional<sense_data> of_sasi(const bytes& data) {
        if (data.size() < 4) {
            return std::nullopt;
        }
        sense_data sense{static_cast<std::uint8_t>(data[0] >> 4 & 7),
                         static_cast<std::uint8_t>(data[0] & 0x7f)};
        if ((data[0] & 0x80) != 0) {
            sense.lba = big_endian(&data[1], 3) & 0x1f'ffff;
        }
        return sense;
    }

    static std::optional<sense_data> of_scsi(const bytes& data) {
        if (data.size() < 3 || (data[0] & 0x7e) != 0x70) {
            return std::nullopt;
        }
        sense_data sense{static_cast<std::uint8_t>(data[2] & 0xf)};
        sense.deferred = (data[0] & 1) != 0;
        sense.whole = data.size() >= 14;
        if (sense.whole) {
            sense.code = data[12];
            sense.qualifier = data[13];
        }
        if ((data[0] & 0x80) != 0 && data.size() >= 7) {
            sense.lba = big_endian(&data[3], 4);
        }
        return sense;
    }
};

}  // namespace platter::detail
