#pragma once

#include <platter/base/time.h>

#include <filesystem>
#include <vector>

namespace platter::detail {

/// One line of a trace that was timed on a real drive.
struct traced_request {
    std::size_t line = 0;
    bool writes = false;
    std::uint32_t lba = 0;
    std::uint32_t blocks = 0;
    duration service{};
    /// From its end to the start of the next.
    duration idle{};
};

/// In the format of docs/drives.md. Throws input_error, for a request beyond `capacity` too.
std::vector<traced_request> read_block_trace(const std::filesystem::path& file,
                                             std::uint32_t capacity);

}  // namespace platter::detail
