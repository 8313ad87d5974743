#include <platter/base/detail/whole_number.h>

#include <charconv>

namespace platter::detail {
namespace {

std::optional<std::uint64_t> parse_digits(std::string_view digits, int base) {
    std::uint64_t number = 0;
    const char* const end = digits.data() + digits.size();
    const auto parsed = std::from_chars(digits.data(), end, number, base);
    return parsed.ec == std::errc{} && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<std::string_view> marked_hex_digits(std::string_view text) {
    if (text.size() > 2 && text[0] == '0' && (text[1] == 'x' || text[1] == 'X')) {
        return text.substr(2);
    }
    if (text.size() > 1 && (text.back() == 'h' || text.back() == 'H')) {
        return text.substr(0, text.size() - 1);
    }
    return std::nullopt;
}

std::optional<std::uint64_t> parse_hex_number(std::string_view text) {
    const auto digits = marked_hex_digits(text);
    return digits ? parse_digits(*digits, 16) : std::nullopt;
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
    return marked_hex_digits(text) ? parse_hex_number(text) : parse_digits(text, 10);
}

}  // namespace platter::detail
