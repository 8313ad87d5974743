#pragma once

#include <platter/capture/detail/wiring.h>

namespace platter::capture::detail {

/// Throws input_error with the file's signals and a map to start from. It reads the values, to
/// guess each line's polarity.
[[noreturn]] void ask_for_map(const std::string& file, capture_reader& reader,
                              const bus_layout& bus, const std::string& scope);

/// A note on signals that look like lines that were not found by name. Empty if there are none.
std::string overlooked_lines(const capture_header& header, const bus_layout& bus,
                             const wiring& found);

}  // namespace platter::capture::detail
