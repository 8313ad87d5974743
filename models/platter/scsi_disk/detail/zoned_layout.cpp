#include <platter/base/detail/time_units.h>
#include <platter/scsi_disk/detail/zoned_layout.h>

#include <algorithm>
#include <numeric>

namespace platter::scsi_disk::detail {

namespace {

/// In 2^-64 of a revolution, so that sums wrap round by themselves.
std::uint64_t turn(std::uint64_t parts, std::uint64_t of) {
    return UINT64_MAX / of * parts;
}

}  // namespace

bool zoned_layout::leaves_room(const drive_data& data, const format_settings& settings) {
    return settings.spare_tracks <
               (data.size.cylinders - data.reserved_cylinders) * data.size.heads &&
           std::all_of(data.zones.begin(), data.zones.end(), [&](const zone& each) {
               return (each.sectors != 0
                           ? each.sectors
                           : each.track_bytes / (settings.block_bytes + data.sector_overhead)) >
                      settings.spare_sectors;
           });
}

zoned_layout::zoned_layout(const drive_data& data, const format_settings& settings)
    : data_(&data),
      settings_(settings),
      revolution_(std::chrono::nanoseconds{1min} / data.size.rpm),
      tracks_(data.size.cylinders * data.size.heads),
      parts_(data.has_fixed_sectors() ? settings.block_bytes / 512 : 1) {
    unsigned cylinder = data.reserved_cylinders;
    unsigned tracks_left = tracks_ - cylinder * data.size.heads - settings.spare_tracks;
    std::uint64_t skew = 0;
    for (const zone& each : data.zones) {
        const unsigned pitch = each.sectors != 0 ? each.track_bytes / each.sectors
                                                 : settings.block_bytes + data.sector_overhead;
        const zone& outer = data.zones.front();
        // Conner 501-072 Table 6-1 counts a skew from a track's last block, and so past its spares.
        const auto skew_of = [&](std::uint64_t sectors) {
            if (!data.has_fixed_sectors()) {
                return turn(sectors * (512 + data.sector_overhead), outer.track_bytes);
            }
            return turn(sectors, outer.sectors) - turn(settings.spare_sectors, each.sectors);
        };
        zones_.push_back({cylinder, blocks_, each.track_bytes,
                          each.sectors != 0 ? each.sectors : each.track_bytes / pitch, pitch, skew,
                          skew_of(settings.track_skew), skew_of(settings.cylinder_skew)});
        skew += each.cylinders *
                (zones_.back().cylinder_skew + (data.size.heads - 1) * zones_.back().track_skew);
        const unsigned tracks = std::min(each.cylinders * data.size.heads, tracks_left);
        blocks_ += tracks * blocks_per_track(zones_.back());
        tracks_left -= tracks;
        cylinder += each.cylinders;
    }
    blocks_ = std::min(blocks_, data.most_sectors);
}

const zoned_layout::band& zoned_layout::zone_at(unsigned cylinder) const {
    return *std::find_if(zones_.rbegin(), zones_.rend() - 1,
                         [cylinder](const band& zone) { return zone.first_cylinder <= cylinder; });
}

sector_address zoned_layout::home_of(std::uint32_t lba) const {
    const band& zone = *std::find_if(zones_.rbegin(), zones_.rend(),
                                     [lba](const band& each) { return each.first_block <= lba; });
    const unsigned track = (lba - zone.first_block) / blocks_per_track(zone);
    return {zone.first_cylinder + track / data_->size.heads, track % data_->size.heads,
            (lba - zone.first_block) % blocks_per_track(zone)};
}

sector_address zoned_layout::locate(std::uint32_t lba, unsigned part) const {
    lba = lba * parts_ + part;
    const auto found = moved_.find(lba);
    return found != moved_.end() ? found->second : home_of(lba);
}

std::uint32_t zoned_layout::last_block_of_cylinder(std::uint32_t lba) const {
    const unsigned cylinder = home_of(lba * parts_).cylinder;
    const band& zone = zone_at(cylinder);
    const std::uint32_t per_cylinder = data_->size.heads * blocks_per_track(zone);
    const std::uint32_t end =
        std::min(zone.first_block + (cylinder + 1 - zone.first_cylinder) * per_cylinder, blocks_);
    return std::max(end / parts_, lba + 1) - 1;
}

duration zoned_layout::time_of(const band& zone, std::uint64_t count) const {
    return std::chrono::nanoseconds{platter::detail::whole_ns(revolution_) *
                                    static_cast<std::int64_t>(count) / zone.track_bytes};
}

duration zoned_layout::angle(const sector_address& place) const {
    const band& zone = zone_at(place.cylinder);
    // Each step is the interleave, or one more where that slot is taken.
    const unsigned round = zone.sectors / std::gcd(zone.sectors, settings_.interleave);
    const std::uint64_t slot =
        place.sector * settings_.interleave % zone.sectors + place.sector / round;
    const std::uint64_t skew =
        zone.first_skew +
        (place.cylinder - zone.first_cylinder) *
            (zone.cylinder_skew + (data_->size.heads - 1) * zone.track_skew) +
        place.head * zone.track_skew;
    const std::chrono::nanoseconds start((skew >> 32) * platter::detail::whole_ns(revolution_) >>
                                         32);
    return (start + time_of(zone, slot * zone.pitch)) % revolution_;
}

duration zoned_layout::length(const sector_address& place) const {
    constexpr unsigned last_gap_bytes = 12;
    const band& zone = zone_at(place.cylinder);
    return time_of(zone, zone.pitch - last_gap_bytes);
}

bool zoned_layout::is_on_medium(const defect& spot) const {
    return spot.cylinder >= data_->reserved_cylinders && spot.cylinder < data_->size.cylinders &&
           spot.head < data_->size.heads &&
           spot.bytes_from_index < zone_at(spot.cylinder).track_bytes;
}

defect zoned_layout::place_of(const sector_address& place) const {
    const duration middle = (angle(place) + length(place) / 2) % revolution_;
    return {place.cylinder, place.head,
            static_cast<unsigned>(middle * zone_at(place.cylinder).track_bytes / revolution_)};
}

std::optional<sector_address> zoned_layout::sector_of(const defect& spot) const {
    const band& zone = zone_at(spot.cylinder);
    const duration at = time_of(zone, spot.bytes_from_index);
    const duration pitch = time_of(zone, zone.pitch);
    for (sector_address place{spot.cylinder, spot.head, 0}; place.sector < zone.sectors;
         ++place.sector) {
        if ((at - angle(place) + revolution_) % revolution_ <= pitch) {
            return place;
        }
    }
    return std::nullopt;
}

std::optional<std::uint32_t> zoned_layout::block_in(const sector_address& place) const {
    if (const auto spare = spares_in_use_.find(place); spare != spares_in_use_.end()) {
        return spare->second;
    }
    const band& zone = zone_at(place.cylinder);
    const unsigned track = (place.cylinder - zone.first_cylinder) * data_->size.heads + place.head;
    const std::uint32_t lba = zone.first_block + track * blocks_per_track(zone) + place.sector;
    const bool holds_one = place.sector < blocks_per_track(zone) && lba < blocks_;
    return holds_one ? std::optional(lba) : std::nullopt;
}

std::optional<sector_address> zoned_layout::nearest_spare(const sector_address& place) const {
    const unsigned heads = data_->size.heads;
    const unsigned own = place.cylinder * heads + place.head;
    for (unsigned distance = 0; distance < tracks_; ++distance) {
        for (const unsigned track : {own + distance, own - distance}) {
            if (track >= tracks_ || track < data_->reserved_cylinders * heads) {
                continue;
            }
            const band& zone = zone_at(track / heads);
            const bool all_spare = track >= tracks_ - settings_.spare_tracks;
            for (sector_address spare{track / heads, track % heads,
                                      all_spare ? 0 : blocks_per_track(zone)};
                 spare.sector < zone.sectors; ++spare.sector) {
                if (retired_.count(spare) == 0 && spares_in_use_.count(spare) == 0) {
                    return spare;
                }
            }
        }
    }
    return std::nullopt;
}

bool zoned_layout::retire(const sector_address& place) {
    if (const auto lba = retired_.count(place) == 0 ? block_in(place) : std::nullopt) {
        const auto spare = nearest_spare(place);
        if (!spare) {
            return false;
        }
        spares_in_use_.erase(place);
        spares_in_use_[*spare] = *lba;
        moved_[*lba] = *spare;
    }
    retired_.insert(place);
    return true;
}

}  // namespace platter::scsi_disk::detail
