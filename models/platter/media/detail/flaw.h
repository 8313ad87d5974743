#pragma once

#include <platter/media/detail/track.h>
#include <platter/media/detail/track_format.h>

namespace platter::detail {

/// A bad spot of the coating. It spoils the field nearest to it, whatever is written there.
struct flaw {
    media::track_address address;
    arc mark = 0;
    /// Counted from the field's mark. With none, the mark itself cannot be seen.
    std::optional<error_burst> burst;
};

/// The angles of a sector's two marks.
struct sector_site {
    sector_id id;
    arc id_mark = 0;
    std::optional<arc> data_mark;
};

std::optional<sector_site> find_sector(const track& recorded, const track_format& format,
                                       unsigned sector);

/// The track as a head reads it through this flaw.
track spoil(const track& recorded, const flaw& spot);

}  // namespace platter::detail
