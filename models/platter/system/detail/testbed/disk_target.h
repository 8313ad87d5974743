#pragma once

#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// An embedded SCSI drive: a shipped one, or one from a file of the user's.
std::unique_ptr<target> make_disk_target(const json_value& spec, const target_context& context);

/// Whether a target's `model` is the path of a drive file, and not a name.
bool is_drive_file(const std::string& model);

/// Whether this entry of `targets` names a drive with 16 data lines. Throws input_error.
bool is_wide_disk(const json_value& spec);

}  // namespace platter::detail
