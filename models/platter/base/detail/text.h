#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace platter::detail {

using names = std::vector<std::string_view>;

std::string lower_case(std::string_view text);

/// Escapes control characters and invalid UTF-8, so that text stays text in a terminal or XML.
std::string printable(std::string_view text);

/// Printable, shortened if long, and in double quotes.
std::string in_quotes(std::string_view text);

/// "1 sector", "2 sectors".
std::string counted(std::size_t count, std::string_view noun);

/// What to say after an unknown name: the nearest valid one if any is near, or else all of them.
std::string suggest(std::string_view unknown, const names& valid);

/// The parts of a text between single spaces.
names words_of(std::string_view text);

}  // namespace platter::detail
