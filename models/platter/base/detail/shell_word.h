#pragma once

#include <string>

namespace platter::detail {

/// One word for a shell. What a terminal would not show as it is takes bash's escapes.
std::string shell_word(const std::string& text);

/// The same for a file's name, which must not be taken for an option.
std::string file_word(const std::string& name);

}  // namespace platter::detail
