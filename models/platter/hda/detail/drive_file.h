#pragma once

#include <platter/base/detail/json.h>
#include <platter/core/conditions.h>
#include <platter/hda/mechanics.h>

/// The parts of a file in configs/drives/ that every interface has. They throw input_error.
namespace platter::detail {

time_range parse_time_range(const json_value& range, duration least, duration most);
hda::seek_times parse_seek_times(const json_value& seek);

}  // namespace platter::detail
