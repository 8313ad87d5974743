#pragma once

#include <platter/media/detail/track_format.h>
#include <platter/media/detail/track_source.h>

namespace platter::detail {

/// The command line that an .emu file carries for Gesswein's mfm_util to decode it. The one that
/// was loaded stays, unless the tracks have been formatted in another way since. `format` is null
/// if it is not known.
std::string mfm_util_options(const track_source& tracks, const track_format* format);

}  // namespace platter::detail
