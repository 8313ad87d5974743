#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace platter {

using bytes = std::vector<std::uint8_t>;

/// Lower-case pairs with spaces between them: "a1 fe 00".
std::string to_hex(const bytes& data);

/// Reads pairs of hex digits in either case, run together or parted by spaces, commas or colons.
/// They may be marked as in "0x12" or "12h". Throws input_error.
bytes from_hex(std::string_view text);

}  // namespace platter
