#include <platter/base/detail/text.h>
#include <platter/wren/detail/raw_export.h>

#include <fmt/core.h>

namespace platter::wren::detail {
namespace {

/// Counts one kind of loss, and keeps where it first came.
struct loss_count {
    std::string_view noun;
    std::string_view fate;
    std::size_t count = 0;
    std::size_t first_block = 0;

    void add(std::size_t block) { first_block = count++ == 0 ? block : first_block; }
};

/// From the start of the field's PLO sync to its last bit.
bool is_spliced(const bit_track& track, cell_number sync, std::size_t length) {
    return track.next_splice(sync - cell_number{8} * area::plo_sync) <
           sync + 8 * static_cast<cell_number>(length);
}

}  // namespace

raw_export export_blocks(const bit_surfaces& disks) {
    const sector_format& format = disks.format();
    raw_export image{bytes(std::size_t{disks.size().blocks(format)} * format.sector_bytes), {}};
    loss_count missing{"sector", "could not be found, and read as zeros"};
    loss_count damaged{"sector", "failed the CRC, and went in as recorded"};
    loss_count spliced{"sector", "had a write splice within a field, and went in as recorded"};
    loss_count flagged{"track", "lost the flag of a bad or replaced track"};

    for (std::uint32_t first = 0; first < disks.size().blocks(format); first += format.sectors) {
        const auto [address, recorded, sites] = disks.locate(first);
        if (address != disks.track_of(first) ||
            (!sites.empty() && sites.front().id.kind != track_kind::good)) {
            flagged.add(first);
        }
        for (unsigned sector = 0; sector < format.sectors; ++sector) {
            const sector_site* site = site_of(sites, sector);
            if (site == nullptr || !site->data_sync) {
                missing.add(first + sector);
                continue;
            }
            const bytes field = recorded.field(*site->data_sync, data_field_bytes(format));
            if (field_check().remainder(field) != 0) {
                damaged.add(first + sector);
            } else if (is_spliced(recorded, site->address_sync, area::address_field) ||
                       is_spliced(recorded, *site->data_sync, field.size())) {
                spliced.add(first + sector);
            }
            std::copy_n(&field[1], format.sector_bytes,
                        &image.data[std::size_t{first + sector} * format.sector_bytes]);
        }
    }
    for (const loss_count& loss : {missing, damaged, spliced, flagged}) {
        if (loss.count > 0) {
            image.losses.push_back(fmt::format("{} {}; the first is at block {}",
                                               counted(loss.count, loss.noun), loss.fate,
                                               loss.first_block));
        }
    }
    return image;
}

}  // namespace platter::wren::detail
