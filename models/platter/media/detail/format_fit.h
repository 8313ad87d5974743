#pragma once

#include <platter/media/detail/sector_scan.h>

#include <set>

namespace platter::detail {

/// Tells whether a format is the disk's own, from the sectors that it reads there.
class format_fit {
public:
    void add(const found_sector& sector, const track_format& format);

    /// Why the sectors would not make a right raw image; empty if they would. Only on a
    /// `whole_disk` does it mean anything that a sector is on no track.
    std::string misfit(const track_format& format, bool whole_disk) const;

private:
    using track_set = std::set<std::pair<unsigned, unsigned>>;

    /// As their IDs name them.
    track_set tracks_;
    track_set tracks_with_strays_;
    std::set<unsigned> numbers_;
    std::size_t good_ = 0;
};

inline constexpr std::string_view no_sector_reads =
    "no sector can be read: the tracks are blank, or need a --format file of their own";

}  // namespace platter::detail
