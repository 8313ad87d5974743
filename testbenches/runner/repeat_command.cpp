#include <platter/base/detail/shell_word.h>

#include "commands.h"

#include <fmt/core.h>

namespace platter::runner {

using detail::file_word;
using detail::shell_word;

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
