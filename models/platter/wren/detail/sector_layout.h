#pragma once

#include <platter/media/detail/track_format.h>
#include <platter/wren/detail/bit_track.h>

/// Where the fields of CDC 77711078 §14.1 lie, and what is in them.
namespace platter::wren::detail {

/// In bytes.
namespace area {
inline constexpr unsigned gap_after_pulse = 12;
inline constexpr unsigned plo_sync = 11;
/// From the byte sync pattern to the CRC.
inline constexpr unsigned address_field = 1 + 5 + 2;
inline constexpr unsigned pad = 1;
inline constexpr unsigned splice = 1;
inline constexpr unsigned overhead = 52;
}  // namespace area

/// The bit times by which the interface's read data follows the head (§14.3.1).
inline constexpr cell_number read_delay = 3;

constexpr std::size_t data_field_bytes(const sector_format& format) {
    return 1 + format.sector_bytes + 2;
}

/// Throws input_error unless the sectors fit on a track.
void require_usable(const sector_format& format);

/// Covers a field from its byte sync pattern on.
const crc& field_check();

bytes address_field(const sector_format& format, const sector_id& id);
sector_id parse_address(const bytes& field);
bytes data_field(const sector_format& format, const std::uint8_t* data);

/// A track as §14.2 has a controller send it, from index to index. Empty data leaves zeros.
bytes track_content(const sector_format& format, const std::vector<sector_fields>& sectors);

/// The first cells of a sector's two byte sync patterns.
struct sector_site {
    sector_id id;
    cell_number address_sync = 0;
    std::optional<cell_number> data_sync;
};

/// Each sector whose address field is good, in order from index.
std::vector<sector_site> find_sectors(const bit_track& recorded, const sector_format& format);
const sector_site* site_of(const std::vector<sector_site>& sites, unsigned sector);

}  // namespace platter::wren::detail
