#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace platter::detail {

/// The digits of "0x1f" or "1Fh", in any letter case; none if the text has neither mark.
std::optional<std::string_view> marked_hex_digits(std::string_view text);

/// Reads "0x1f" or "1fh".
std::optional<std::uint64_t> parse_hex_number(std::string_view text);

/// Reads those, or decimal digits. A leading zero does not mean octal.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

}  // namespace platter::detail
