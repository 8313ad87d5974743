#pragma once

#include <platter/media/detail/track_format.h>

#include <functional>

namespace platter::detail {

/// What several reads of one track give together.
struct merged_reads {
    /// The best of the reads.
    std::size_t best = 0;
    /// That read with better sectors from the others in place of its own, if they have any.
    std::optional<cells> mended;
};

/// A read whose IDs name another track is left out, unless every read's do. If none of `formats`
/// finds an ID, the last read counts.
merged_reads merge_reads(const media::track_address& address, std::size_t count,
                         const std::function<cells(std::size_t)>& read,
                         const std::vector<track_format>& formats);

}  // namespace platter::detail
