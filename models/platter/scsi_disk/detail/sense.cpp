#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/sense.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace platter::scsi_disk::detail {

bytes sense::encoded() const {
    bytes data{static_cast<std::uint8_t>((lba ? 0xf0 : 0x70) | (deferred ? 1 : 0)), 0,
               static_cast<std::uint8_t>(key | (wrong_length ? 0x20 : 0))};
    platter::detail::append_big_endian(data, lba.value_or(0), 4);
    data.insert(data.end(), {10, 0, 0, 0, 0, code, qualifier, 0, 0, 0, 0});
    return data;
}

std::string describe_sense(const bytes& data) {
    if (data.size() < 14) {
        return "";
    }
    std::string text = fmt::format("sense key {:X}h, code {:02X}h", data[2] & 0xf, data[12]);
    const auto add_words = [&](const sense& each) {
        if (each.key == (data[2] & 0xf) && each.code == data[12] && each.qualifier == data[13]) {
            text += fmt::format(": {}", each.text);
        }
    };
    std::for_each(cause::of_scsi1.begin(), cause::of_scsi1.end(), add_words);
    std::for_each(cause::added_by_scsi2.begin(), cause::added_by_scsi2.end(), add_words);
    return text;
}

}  // namespace platter::scsi_disk::detail
