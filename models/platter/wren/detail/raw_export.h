#pragma once

#include <platter/wren/detail/bit_surfaces.h>

namespace platter::wren::detail {

struct raw_export {
    /// Every block, with a replaced track's taken from its alternate.
    bytes data;
    /// What the blocks cannot show, in sentences.
    std::vector<std::string> losses;
};

/// Decodes what is recorded, in the medium's own format.
raw_export export_blocks(const bit_surfaces& disks);

}  // namespace platter::wren::detail
