#include <platter/base/error.h>
#include <platter/wren/detail/bit_surfaces.h>

#include <fmt/core.h>

namespace platter::wren::detail {
namespace {

/// As a drive with a typical encoder leaves a track that was written from index to index.
bit_track freshly_formatted(const bytes& content) {
    constexpr cell_number encoder_delay = 3;
    bit_track track;
    track.record(encoder_delay, to_cells(content), track_cells);
    track.add_splice(0);
    return track;
}

bool recovers(const recovery& needed, const recovery& setting) {
    return (needed.offset == recovery::shift::none || needed.offset == setting.offset) &&
           (needed.strobe == recovery::timing::nominal || needed.strobe == setting.strobe);
}

}  // namespace

bit_surfaces::bit_surfaces(const geometry& size, const sector_format& format)
    : size_(size), format_(format) {
    require_usable(format);
    if (!size.is_valid()) {
        throw input_error(
            "a medium has 1 to 8 heads and 3 to 2048 cylinders, of which the last is not primary");
    }
}

void bit_surfaces::preformat(unsigned interleave, bytes blocks) {
    if (interleave >= std::max(format_.sectors, 2U)) {
        throw input_error(fmt::format("interleave {} is too large: a track has {} sectors",
                                      interleave, format_.sectors));
    }
    order_ = interleave_order(format_.sectors, interleave);
    blocks_ = std::move(blocks);
}

bit_track bit_surfaces::recorded(const media::track_address& address) const {
    if (const auto found = written_.find(index_of(address)); found != written_.end()) {
        return found->second;
    }
    if (address == media::track_address{size_.log_cylinder(), 0}) {
        const sector_format& format = defect_log::format;
        const bytes log = defect_log::encode(factory_defects_);
        return freshly_formatted(track_content(
            format, {{address_field(format, {address}), data_field(format, log.data())}}));
    }
    if (order_.empty() || address.cylinder == size_.log_cylinder()) {
        return {};
    }
    const bytes zeros = data_field(format_, bytes(format_.sector_bytes).data());
    std::vector<sector_fields> sectors;
    sectors.reserve(order_.size());
    for (const unsigned sector : order_) {
        const std::size_t at =
            (index_of(address) * format_.sectors + sector) * format_.sector_bytes;
        sectors.push_back({address_field(format_, {address, track_kind::good, sector}),
                           at < blocks_.size() ? data_field(format_, &blocks_[at]) : zeros});
    }
    return freshly_formatted(track_content(format_, sectors));
}

const bit_track& bit_surfaces::read(const media::track_address& address) {
    if (const auto found = written_.find(index_of(address)); found != written_.end()) {
        return found->second;
    }
    if (cached_address_ != address) {
        cached_ = recorded(address);
        cached_address_ = address;
    }
    return cached_;
}

bit_track& bit_surfaces::alter(const media::track_address& address) {
    return written_.try_emplace(index_of(address), read(address)).first->second;
}

bit_surfaces::located_track bit_surfaces::locate(std::uint32_t lba) const {
    const auto survey = [this](const media::track_address& address) {
        located_track found{address, recorded(address), {}};
        found.sites = find_sectors(found.recorded, format_);
        return found;
    };
    located_track home = survey(track_of(lba));
    if (!home.sites.empty() && home.sites.front().id.kind == track_kind::replaced &&
        holds(home.sites.front().id.track)) {
        return survey(home.sites.front().id.track);
    }
    return home;
}

std::size_t bit_surfaces::add_flaw(const bit_flaw& spot) {
    return flaws_.add(index_of(spot.track), spot);
}

std::vector<bad_cells> bit_surfaces::bad_cells_of(const media::track_address& address,
                                                  const recovery& setting) {
    constexpr cell_number anchor_reach = 24;
    std::vector<bad_cells> found;
    for (const auto& [number, spot] : flaws_.at(index_of(address))) {
        if (spot.track != address || (spot.recovered_by && recovers(*spot.recovered_by, setting))) {
            continue;
        }
        found.push_back(spot.extent);
        if (spot.anchor) {
            const bit_track& track = read(address);
            found.back().first +=
                find_byte([&track](cell_number cell) { return track.window(cell); },
                          format_.sync_byte, *spot.anchor - anchor_reach,
                          *spot.anchor + anchor_reach)
                    .value_or(*spot.anchor);
        }
    }
    return found;
}

void bit_surfaces::add_factory_defect(const defect& spot) {
    factory_defects_.push_back(spot);
    add_flaw({spot.track, {8 * cell_number{spot.byte}, spot.bits}, spot.recovered_by, {}});
    cached_address_.reset();
}

}  // namespace platter::wren::detail
