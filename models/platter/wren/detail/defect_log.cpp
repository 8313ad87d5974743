#include <platter/base/detail/byte_order.h>
#include <platter/wren/detail/defect_log.h>

#include <algorithm>
#include <tuple>

namespace platter::wren::detail::defect_log {

using platter::detail::append_big_endian;
using platter::detail::big_endian;

bytes encode(std::vector<defect> defects) {
    std::sort(defects.begin(), defects.end(), [](const defect& a, const defect& b) {
        return std::tie(a.track.cylinder, a.track.head, a.byte) <
               std::tie(b.track.cylinder, b.track.head, b.byte);
    });
    bytes data;
    append_big_endian(data, static_cast<std::uint32_t>(defects.size()), entry_bytes);
    for (const defect& spot : defects) {
        append_big_endian(data, spot.track.cylinder, 2);
        append_big_endian(data, spot.track.head, 1);
        append_big_endian(data, spot.byte / bytes_per_position, 1);
    }
    data.resize(format.sector_bytes);
    return data;
}

std::optional<std::vector<entry>> decode(const bytes& data) {
    const std::size_t count = big_endian(data.data(), entry_bytes);
    if (count > most_entries) {
        return std::nullopt;
    }
    std::vector<entry> entries;
    for (std::size_t at = entry_bytes; entries.size() < count; at += entry_bytes) {
        entries.push_back({{big_endian(&data[at], 2), data[at + 2]}, data[at + 3]});
    }
    return entries;
}

}  // namespace platter::wren::detail::defect_log
