#include <platter/base/bytes.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>

#include <fmt/core.h>

#include <charconv>

namespace platter {

std::string to_hex(const bytes& data) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text;
    text.reserve(data.size() * 3);
    for (const std::uint8_t byte : data) {
        if (!text.empty()) {
            text += ' ';
        }
        text += digits[byte >> 4];
        text += digits[byte & 15];
    }
    return text;
}

bytes from_hex(std::string_view text) {
    constexpr std::string_view spaces = " \t\r\n";
    bytes data;
    for (std::size_t at = text.find_first_not_of(spaces); at != std::string_view::npos;
         at = text.find_first_not_of(spaces, at + 2)) {
        const std::string_view pair = text.substr(at, 2);
        std::uint8_t byte = 0;
        const char* end = std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr;
        if (end - pair.data() != 2) {
            throw input_error(fmt::format(
                "{} at character {} is not a pair of hex digits; write bytes as \"08 1f\"",
                detail::in_quotes(pair), at + 1));
        }
        data.push_back(byte);
    }
    return data;
}

}  // namespace platter
