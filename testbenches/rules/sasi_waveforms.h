#pragma once

#include <platter/scsi/detail/protocol/lines.h>
#include <platter/scsi/profile.h>

#include "waveform.h"

/// The stages of one legal command, each built on the last. A case adds its own edges to one.
namespace platter::rule_tests::sasi {

using namespace scsi::detail::line;

/// The sources, which violations name "host", "disk" and "other".
enum device : std::uint8_t { host, disk, other };

/// Host 7 and target 0.
inline constexpr line_set ids = 0x81;
inline constexpr scsi::profile pulse_mode{true, 0};
inline constexpr scsi::profile shugart{false, 1};

/// With `resolved_only`, the checker is not told who drives what.
waveform idle(const scsi::profile& declared = {}, bool resolved_only = false);
/// The IDs at 2 us and SEL at 3 us.
waveform selecting(waveform edges = idle());
/// BSY at 4 us, and SEL and the IDs released at 5 us.
waveform selected(waveform edges = idle());
/// C/D at 6 us.
waveform in_command(waveform edges = idle());
/// Six bytes from 10 us, one each microsecond.
waveform commanded(waveform edges = idle());
/// I/O at 20 us.
waveform in_status(waveform edges = idle());
/// The status at 22 us, MSG at 24 us and the message at 26 us.
waveform completed(waveform edges = idle(), line_set status = 0x02, line_set message = 0);
/// The bus free at 30 us.
waveform freed(waveform edges = idle());

/// One handshake, from 200 ns before REQ at `time` until 400 ns after.
waveform byte_out(waveform edges, duration time, line_set byte);
waveform byte_in(waveform edges, duration time, line_set byte);

}  // namespace platter::rule_tests::sasi
