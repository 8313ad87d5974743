#pragma once

#include <platter/replay/detail/comparison.h>
#include <platter/replay/detail/replayer.h>

namespace platter::detail {

/// Of a replay that has served every request.
comparison compare_times(const replayer& run);
/// In the format of docs/drives.md.
std::string replay_report(const replayer& run, const comparison& figures, const std::string& drive);

}  // namespace platter::detail
