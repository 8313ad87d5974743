#include <platter/base/detail/shell_word.h>
#include <platter/base/detail/text.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {

std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char letter) {
        return letter < 0x80 && (std::isalnum(letter) != 0 ||
                                 std::string_view("_-+./:@,").find(static_cast<char>(letter)) !=
                                     std::string_view::npos);
    };
    if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) {
        return text;
    }
    const bool escapes = printable(text) != text;
    std::string word = escapes ? "$'" : "'";
    for (const char letter : text) {
        if (escapes && !is_plain(letter)) {
            word += fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
        } else {
            word += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
        }
    }
    return word + "'";
}

std::string file_word(const std::string& name) {
    return shell_word(name.rfind('-', 0) == 0 ? "./" + name : name);
}

}  // namespace platter::detail
