#include <platter/base/detail/byte_order.h>
#include <platter/base/error.h>
#include <platter/wren/detail/sector_layout.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::wren::detail {

void require_usable(const sector_format& format) {
    if (format.sectors == 0 || format.sector_bytes == 0 || format.sector_bytes > track_bytes ||
        format.sector_bytes + area::overhead > format.pitch()) {
        throw input_error(fmt::format("{} sectors of {} bytes do not make a track of {} bytes",
                                      format.sectors, format.sector_bytes, track_bytes));
    }
    if (format.sync_byte == 0) {
        throw input_error("a byte sync pattern needs a one bit");
    }
}

const crc& field_check() {
    static const crc ccitt(16, 0x1021);
    return ccitt;
}

bytes address_field(const sector_format& format, const sector_id& id) {
    bytes field;
    field.reserve(area::address_field);
    field.push_back(format.sync_byte);
    field.push_back(static_cast<std::uint8_t>(id.kind));
    append_big_endian(field, id.track.cylinder, 2);
    append_big_endian(field, id.track.head, 1);
    append_big_endian(field, id.sector, 1);
    field_check().append_check(field);
    return field;
}

sector_id parse_address(const bytes& field) {
    return {{big_endian(&field[2], 2), field[4]}, static_cast<track_kind>(field[1] & 3), field[5]};
}

bytes data_field(const sector_format& format, const std::uint8_t* data) {
    bytes field;
    field.reserve(data_field_bytes(format));
    field.push_back(format.sync_byte);
    field.insert(field.end(), data, data + format.sector_bytes);
    field_check().append_check(field);
    return field;
}

bytes track_content(const sector_format& format, const std::vector<sector_fields>& sectors) {
    bytes content(track_bytes);
    for (std::size_t slot = 0; slot < sectors.size(); ++slot) {
        const auto& [id, data] = sectors[slot];
        std::uint8_t* at = &content[slot * format.pitch() + area::gap_after_pulse + area::plo_sync];
        at = std::copy(id.begin(), id.end(), at);
        std::copy(data.begin(), data.end(), at + area::pad + area::splice + area::plo_sync);
    }
    return content;
}

std::vector<sector_site> find_sectors(const bit_track& recorded, const sector_format& format) {
    const auto find_sync = [&](cell_number plo_sync) {
        // Each write moves a field on by its encoder's delay.
        constexpr cell_number latitude = 24;
        const cell_number nominal = plo_sync + 8 * area::plo_sync;
        return find_byte([&](cell_number cell) { return recorded.window(cell); }, format.sync_byte,
                         nominal - latitude, nominal + latitude);
    };
    std::vector<sector_site> sites;
    for (unsigned slot = 0; slot < format.sectors; ++slot) {
        const auto sync = find_sync(8 * (slot * format.pitch() + area::gap_after_pulse));
        const bytes field = sync ? recorded.field(*sync, area::address_field) : bytes{};
        if (sync && field_check().remainder(field) == 0) {
            sites.push_back(
                {parse_address(field), *sync,
                 find_sync(*sync + 8 * (area::address_field + area::pad + area::splice))});
        }
    }
    return sites;
}

const sector_site* site_of(const std::vector<sector_site>& sites, unsigned sector) {
    const auto found = std::find_if(sites.begin(), sites.end(), [sector](const sector_site& site) {
        return site.id.sector == sector;
    });
    return found == sites.end() ? nullptr : &*found;
}

}  // namespace platter::wren::detail
