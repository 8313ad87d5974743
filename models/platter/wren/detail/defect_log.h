#pragma once

#include <platter/base/bytes.h>
#include <platter/wren/faults.h>
#include <platter/wren/format.h>

/// The factory's log of CDC 77711078 §8.1, in sector 0 under head 0 of the last cylinder.
namespace platter::wren::detail::defect_log {

/// The log is as long whatever the format of the other tracks.
inline constexpr sector_format format{256, 32};
inline constexpr std::size_t entry_bytes = 4;
inline constexpr std::size_t most_entries = format.sector_bytes / entry_bytes - 1;
inline constexpr unsigned bytes_per_position = 48;

struct entry {
    media::track_address track;
    /// BCD48: the byte count from index, divided by 48.
    unsigned position = 0;

    /// L = N × D / 210
    unsigned sector(unsigned sectors) const {
        return sectors * position / (track_bytes / bytes_per_position);
    }
};

/// The sector's data, with the defects in order of cylinder, head and angle.
bytes encode(std::vector<defect> defects);
/// Nothing if the data is no log.
std::optional<std::vector<entry>> decode(const bytes& data);

}  // namespace platter::wren::detail::defect_log
