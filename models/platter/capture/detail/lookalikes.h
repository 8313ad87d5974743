#pragma once

#include <platter/capture/detail/bus_layout.h>
#include <platter/capture/detail/capture_reader.h>

namespace platter::capture::detail {

/// The signals whose names suggest that they are one group of lines.
struct lookalike {
    std::size_t cable = 0;
    const line_group* group = nullptr;
    /// From bit 0, with only a signal and a place. A bit that was not found has no signal.
    std::vector<line_source> bits;
    /// Their name has a mark of negation, as "nBSY" or "/BSY" has.
    bool marked_low = false;
};

/// One for each group of the bus or the command cable, and of drive 0's data cable. Only signals
/// in or under `scope` are taken, if that is not empty.
std::vector<lookalike> find_lookalikes(const capture_header& header, const bus_layout& bus,
                                       const std::string& scope);

}  // namespace platter::capture::detail
