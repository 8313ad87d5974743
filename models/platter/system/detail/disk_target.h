#pragma once

#include <platter/system/detail/target.h>

namespace platter::detail {

/// An embedded SCSI drive: a shipped one, or one from a file of the user's.
std::unique_ptr<target> make_disk_target(const json_value& spec, const target_context& context);

}  // namespace platter::detail
