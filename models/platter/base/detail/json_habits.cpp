#include <platter/base/detail/json_habits.h>
#include <platter/base/detail/whole_number.h>

#include <algorithm>

namespace platter::detail {
namespace {

bool is_in_word(char letter) {
    return (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
           (letter >= 'A' && letter <= 'Z') || letter == '.' || letter == '+';
}

/// Of the string, comment, word or single character that the text starts with.
std::size_t token_length(std::string_view text) {
    std::size_t at = 1;
    if (text[0] == '"') {
        while (at < text.size() && text[at] != '"') {
            at += text[at] == '\\' ? 2 : 1;
        }
        ++at;
    } else if (is_in_word(text[0])) {
        // The sign of an exponent belongs to its number.
        while (at < text.size() && (is_in_word(text[at]) || text[at] == '-')) {
            ++at;
        }
    } else if (text[0] == '/' && text.substr(0, 2) == "//") {
        at = text.find_first_of("\r\n");
    } else if (text[0] == '/' && text.substr(0, 2) == "/*") {
        at = std::min(text.find("*/", 2), text.size()) + 2;
    }
    return std::min(at, text.size());
}

}  // namespace

std::string to_strict_json(std::string_view text) {
    std::string strict(text);
    // Hex and decimal differ in length, so those are put in afterwards, from here on.
    std::string rewritten;
    std::size_t copied = 0;
    char last = '[';
    std::size_t comma = std::string::npos;
    for (std::size_t at = 0, length = 0; at < text.size(); at += length) {
        length = token_length(text.substr(at));
        const char first = text[at];
        if (first <= ' ' || first == '/') {
            continue;
        }
        if ((first == ']' || first == '}') && comma != std::string::npos) {
            strict[comma] = ' ';
        }
        const bool after_value = last != '[' && last != '{' && last != ',' && last != ':';
        comma = first == ',' && after_value ? at : std::string::npos;
        last = first;
        if (const auto number =
                is_in_word(first) ? parse_hex_number(text.substr(at, length)) : std::nullopt) {
            rewritten.append(strict, copied, at - copied).append(std::to_string(*number));
            copied = at + length;
        }
    }
    return copied == 0 ? strict : rewritten.append(strict, copied);
}

}  // namespace platter::detail
