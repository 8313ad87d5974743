#pragma once

#include <platter/base/detail/json.h>
#include <platter/core/fault.h>
#include <platter/core/line_fault.h>

/// The parts of a `fault` step that are the same for every device.
namespace platter::detail {

/// In the order of line_fault::kind.
inline const names& line_fault_kinds() {
    static const names kinds{"stuck_low", "stuck_high", "glitch", "delayed"};
    return kinds;
}

/// The place of the fault's `kind` among several lists: which list, and where in it.
std::pair<std::size_t, std::size_t> read_fault_kind(const json_value& spec,
                                                    const std::vector<names>& lists);

/// Requires that `spec` has no keys but `kind`, those of its schedule, and `own`.
void allow_fault_keys(const json_value& spec, names own);

fault_schedule read_fault_schedule(const json_value& spec, unsigned lun);

/// The scope before the first dot of a line fault's `line`; empty for any other fault.
std::string scope_of_line(const json_value& spec);

/// Its line has lost its scope, which must be one of `scopes`.
line_fault read_line_fault(const json_value& spec, const names& scopes);

}  // namespace platter::detail
