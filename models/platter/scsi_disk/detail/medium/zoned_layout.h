#pragma once

#include <platter/scsi_disk/detail/model/drive_data.h>
#include <platter/scsi_disk/drive.h>

#include <set>
#include <tuple>

namespace platter::scsi_disk::detail {

/// Sectors are numbered in the order of their blocks, and the spares come last.
struct sector_address {
    unsigned cylinder = 0;
    unsigned head = 0;
    unsigned sector = 0;

    auto tied() const { return std::tie(cylinder, head, sector); }
    bool operator<(const sector_address& other) const { return tied() < other.tied(); }
    bool operator==(const sector_address& other) const { return tied() == other.tied(); }
};

struct format_settings {
    unsigned block_bytes = 512;
    /// On each track, and at the inner edge.
    unsigned spare_sectors = 0;
    unsigned spare_tracks = 0;
    unsigned interleave = 1;
    /// In sectors of 512 bytes in the outer zone. Every zone keeps the same angle.
    unsigned track_skew = 0;
    unsigned cylinder_skew = 0;
};

/// What the channel must know of a sector to meet it.
struct sector_timing {
    unsigned cylinder;
    unsigned head;
    duration angle;
    duration length;
};

/// Where each block lies on a formatted medium, and when in a revolution.
class zoned_layout {
public:
    static bool leaves_room(const drive_data& data, const format_settings& settings);
    zoned_layout(const drive_data& data, const format_settings& settings);

    const format_settings& settings() const { return settings_; }
    unsigned block_bytes() const { return settings_.block_bytes; }
    std::uint32_t blocks() const { return blocks_ / parts_; }
    /// The sectors that make up one block.
    unsigned parts() const { return parts_; }
    unsigned sector_bytes() const { return settings_.block_bytes / parts_; }
    unsigned sectors_at(unsigned cylinder) const { return zone_at(cylinder).sectors; }
    std::uint32_t last_block_of_track(std::uint32_t lba) const;
    std::uint32_t last_block_of_cylinder(std::uint32_t lba) const;

    sector_address locate(std::uint32_t lba, unsigned part = 0) const;
    /// From index to the sector's start, and from there to the end of its data.
    duration angle(const sector_address& place) const;
    duration length(const sector_address& place) const;
    /// All of the above for a block. It is quick for one on the same track as the last.
    sector_timing timing(std::uint32_t lba, unsigned part) const;

    bool is_on_medium(const defect& spot) const;
    defect place_of(const sector_address& place) const;
    /// None in the gap at the end of a track.
    std::optional<sector_address> sector_of(const defect& spot) const;

    /// Takes a sector out of use, and moves its block to the nearest spare. Returns false, having
    /// done nothing, if there is none.
    bool retire(const sector_address& place);

private:
    struct band {
        const zone* given;
        unsigned first_cylinder;
        std::uint32_t first_block;
        unsigned track_bytes;
        unsigned sectors;
        /// The bytes from one sector to the next.
        unsigned pitch;
        /// Of its first track, and then of each track over the last, in 2^-64 of a revolution.
        std::uint64_t first_skew;
        std::uint64_t track_skew;
        std::uint64_t cylinder_skew;
        /// Those from its first that hold blocks or were slipped.
        unsigned used_tracks = 0;
        /// From a track's first slot to each sector.
        std::vector<duration> offsets{};
    };

    /// The blocks from `first` up to `end` lie in a row on one track, from `place` on.
    struct row {
        std::uint32_t first = 0;
        std::uint32_t end = 0;
        std::size_t zone = 0;
        sector_address place;
        duration track_angle{};
        duration length{};
    };

    const band& zone_at(unsigned cylinder) const;
    unsigned blocks_per_track(const band& zone) const {
        return zone.sectors - settings_.spare_sectors;
    }
    void add_zone(const zone& given, unsigned first_cylinder, std::uint64_t first_skew);
    /// The first block at or after a track, which counts from the zone's first.
    std::uint32_t first_block_from(const band& zone, unsigned track) const;
    std::uint32_t last_block_before(std::uint32_t lba, unsigned tracks_on) const;
    unsigned track_in(const band& zone, const sector_address& place) const {
        return (place.cylinder - zone.first_cylinder) * data_->size.heads + place.head;
    }
    duration track_angle(const band& zone, const sector_address& place) const;
    sector_address home_of(std::uint32_t lba) const;
    std::optional<std::uint32_t> block_in(const sector_address& place) const;
    std::optional<sector_address> nearest_spare(const sector_address& place) const;
    /// The time that so many bytes take to pass.
    duration time_of(const band& zone, std::uint64_t count) const;

    const drive_data* data_;
    format_settings settings_;
    duration revolution_;
    std::vector<band> zones_;
    unsigned tracks_;
    unsigned parts_;
    /// From here on, and in what is private, a block is one sector.
    std::uint32_t blocks_ = 0;
    mutable row last_row_;
    std::set<sector_address> retired_;
    std::map<std::uint32_t, sector_address> moved_;
    std::map<sector_address, std::uint32_t> spares_in_use_;
};

}  // namespace platter::scsi_disk::detail
