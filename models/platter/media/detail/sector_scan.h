#pragma once

#include <platter/media/detail/track_format.h>

namespace platter::detail {

/// From worst to best.
enum class data_state : std::uint8_t { missing, cut_off, bad, corrected, good };

struct found_sector {
    bytes id_field;
    bool id_ok = false;
    sector_id id;
    data_state state = data_state::missing;
    /// Corrected where that was possible, and otherwise as read.
    bytes data;
    unsigned burst_length = 0;
    /// The first cell of its ID's mark, and the cell after its last field.
    std::size_t begin = 0;
    std::size_t end = 0;
};

/// Every ID field in the cells, in their order, each with the data field that follows it.
std::vector<found_sector> scan_sectors(const cells& code, const track_format& format);

/// For each sector of the format, from its first, the best copy among `found`, or null.
std::vector<const found_sector*> best_copies(const std::vector<found_sector>& found,
                                             const track_format& format);

/// The interleave that gives the order of these sectors, if one does.
std::optional<unsigned> interleave_of(const std::vector<found_sector>& found,
                                      const track_format& format);

}  // namespace platter::detail
