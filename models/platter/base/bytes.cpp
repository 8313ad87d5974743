#include <platter/base/bytes.h>
#include <platter/base/detail/text.h>
#include <platter/base/detail/whole_number.h>
#include <platter/base/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace platter {
namespace {

constexpr std::string_view spaces = " \t\r\n";
constexpr std::string_view separators = " \t\r\n,:";

[[noreturn]] void fail_hex(std::string_view text, std::string_view part, std::string_view cause) {
    throw input_error(fmt::format("{} at character {} {}", detail::in_quotes(part),
                                  part.data() - text.data() + 1, cause));
}

void append_pairs(bytes& data, std::string_view text, std::string_view digits) {
    for (; !digits.empty(); digits.remove_prefix(2)) {
        const std::string_view pair = digits.substr(0, 2);
        std::uint8_t byte = 0;
        const char* end = std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr;
        if (end - pair.data() != 2) {
            fail_hex(text, pair,
                     R"(is not a pair of hex digits; write bytes as "08 1f" or "0x08, 0x1f")");
        }
        data.push_back(byte);
    }
}

/// In a list where some bytes are marked as hex, as in C, a word with no mark may be decimal.
void append_among_marked(bytes& data, std::string_view text, std::string_view word) {
    const auto digits = detail::marked_hex_digits(word);
    const auto number = detail::parse_whole_number(word);
    if (!digits && number && *number > 9) {
        fail_hex(text, word, "could be decimal or hex; mark every byte with 0x or h, or none");
    }
    // An assembler writes ffh as 0ffh.
    const std::size_t length = digits.value_or(word).size();
    if (number && *number <= 0xff && (length == 1 || (digits && length == 3))) {
        data.push_back(static_cast<std::uint8_t>(*number));
    } else {
        append_pairs(data, text, digits.value_or(word));
    }
}

}  // namespace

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
    const bool marked = text.find_first_of("xXhH") != std::string_view::npos;
    bytes data;
    bool after_word = false;
    for (std::size_t at = text.find_first_not_of(spaces); at != std::string_view::npos;
         at = text.find_first_not_of(spaces, at)) {
        const std::string_view word = text.substr(at, text.find_first_of(separators, at) - at);
        if (word.empty() && !after_word) {
            fail_hex(text, text.substr(at, 1), "has no byte before it");
        }
        if (!word.empty()) {
            marked ? append_among_marked(data, text, word) : append_pairs(data, text, word);
        }
        after_word = !word.empty();
        at += std::max<std::size_t>(word.size(), 1);
    }
    return data;
}

}  // namespace platter
