#pragma once

#include <cstdint>
#include <string_view>

namespace platter::scsi_disk {

/// How often a drive's buffer has served a command in one way.
struct cache_outcome {
    /// "read miss", "full hit", "partial hit", and on a SCSI-2 drive "potential hit",
    /// "coalesced read", "uncached write", "cached write" and "coalesced write".
    std::string_view name;
    std::uint64_t count = 0;
};

}  // namespace platter::scsi_disk
