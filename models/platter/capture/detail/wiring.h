#pragma once

#include <platter/base/detail/json.h>
#include <platter/capture/detail/bus_layout.h>
#include <platter/capture/detail/capture_reader.h>

namespace platter::capture::detail {

/// Which signal of a file is which line. On SCSI, cables 1 and up are what each device drives.
struct wiring {
    std::vector<line_source> sources;
    /// For each cable.
    std::vector<line_set> captured;
    std::vector<std::string> devices;
    /// Where the lines were found.
    std::string scope;

    /// Whether the data cable of this drive has any line.
    bool has_unit(std::size_t unit) const {
        return unit + 1 < captured.size() && captured[unit + 1] != 0;
    }
};

/// Takes each line from the map, which may be null, or else by its name: in `scope` if that is not
/// empty. Throws input_error.
wiring find_wiring(const std::string& file, const capture_header& header, const bus_layout& bus,
                   const json_value* map, const std::string& scope);

/// Whether a check can do with these lines.
bool has_enough(const bus_layout& bus, const wiring& found);

/// The names of the lines that are not there, as needs_of() gives them.
std::vector<std::string> missing_lines(const bus_layout& bus, const wiring& found);

}  // namespace platter::capture::detail
