#pragma once

#include <string>
#include <string_view>

namespace platter::detail {

/// Turns what people type, and JSON forbids, into JSON: a comma after the last member goes, and a
/// bare 0x10 or 10h becomes decimal. Every line keeps its number.
std::string to_strict_json(std::string_view text);

}  // namespace platter::detail
