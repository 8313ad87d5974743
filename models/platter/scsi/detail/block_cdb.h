#pragma once

#include <platter/base/bytes.h>
#include <platter/base/detail/byte_order.h>

namespace platter::scsi::detail {

/// READ(10), WRITE(10) and their kin.
inline bytes ten_byte_cdb(std::uint8_t opcode, std::uint64_t lba, std::size_t blocks) {
    bytes cdb;
    cdb.reserve(10);
    platter::detail::append_big_endian(cdb, opcode << 8U, 2);
    platter::detail::append_big_endian(cdb, static_cast<std::uint32_t>(lba), 4);
    platter::detail::append_big_endian(cdb, static_cast<std::uint32_t>(blocks << 8), 4);
    return cdb;
}

}  // namespace platter::scsi::detail
