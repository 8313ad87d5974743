#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/sense.h>

namespace platter::scsi_disk::detail {

bytes sense::encoded() const {
    bytes data{static_cast<std::uint8_t>((lba ? 0xf0 : 0x70) | (deferred ? 1 : 0)), 0,
               static_cast<std::uint8_t>(key | (wrong_length ? 0x20 : 0))};
    platter::detail::append_big_endian(data, lba.value_or(0), 4);
    data.insert(data.end(), {10, 0, 0, 0, 0, code, qualifier, 0, 0, 0, 0});
    return data;
}

}  // namespace platter::scsi_disk::detail
