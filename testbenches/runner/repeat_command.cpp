#include <platter/base/detail/text.h>

#include "commands.h"

#include <fmt/core.h>

namespace platter::runner {
namespace {

/// One word for a shell. What a terminal would not show as it is takes bash's escapes.
std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char letter) {
        return letter < 0x80 && (std::isalnum(letter) != 0 ||
                                 std::string_view("_-+./:@,").find(static_cast<char>(letter)) !=
                                     std::string_view::npos);
    };
    if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) {
        return text;
    }
    const bool escapes = detail::printable(text) != text;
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

/// So that it is not taken for an option.
std::string file_word(const std::string& name) {
    return shell_word(name.rfind('-', 0) == 0 ? "./" + name : name);
}

}  // namespace

std::string repeat_command(const run_arguments& arguments, std::uint64_t seed, corner timing) {
    constexpr std::array corners{"min", "typical", "max", "random"};
    std::string line =
        fmt::format("{} run {} --seed {} --corner {}", shell_word(arguments.program),
                    file_word(arguments.scenario), seed, corners[static_cast<int>(timing)]);
    // Without the option, each link has the level that the scenario gives it.
    if (arguments.options.link) {
        line += arguments.options.link == level::pins ? " --level pins" : " --level tlm";
    }
    if (arguments.map) {
        line += " --map " + file_word(*arguments.map);
    }
    for (const std::string& rule : arguments.waived) {
        line += " --waive " + shell_word(rule);
    }
    return line;
}

}  // namespace platter::runner
