#pragma once

#include <platter/base/bytes.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/profile.h>

#include "../cases.h"

/// The stages of legal traffic on a WREN's cables. A case adds its own edges to one.
namespace platter::rule_tests::wren_cables {

namespace chained = wren::detail::line;
namespace radial = wren::detail::data_line;

enum cable : std::uint8_t { command, data0, data1 };

inline constexpr line_set head1 = 1 << chained::head_shift;
inline constexpr line_set head5 = 5 << chained::head_shift;

/// Drives 0 and 1 are ready from time zero. Violations name "ctl", "drive0" and "drive1".
waveform powered(const wren::profile& declared = {}, duration round_trip = {});
/// Drive 0 is selected at 1 us, with DIRECTION true.
waveform selected(waveform edges = powered());
waveform deselected(waveform edges, duration time);
/// Both of drive 0's ready lines are false for this time.
waveform busy(waveform edges, duration from, duration to);
/// One step at 100 us. The drive is busy from 110 us to 5 ms.
waveform stepped(duration width = 2us);
/// RTZ at 100 us, answered in the same way.
waveform rezeroed(duration width = 2us);
/// READ ENABLE from 20 us to 30 us.
waveform after_a_read();
/// Then OFFSET PLUS from 40 us, and OFFSET STROBE from 50 us.
waveform offset();

/// WRITE CLOCK rises at `first`, and so many times in all.
waveform write_clocks(waveform edges, duration first, int count, duration period = 206ns);
/// Write clocks from 49 us, and WRITE ENABLE from 50 us to 55 us.
waveform written(waveform edges = selected());

/// An index comes at 100 us. This is the time so many bits after `origin`.
inline constexpr duration index_time = 100us;
duration bit(double count, duration origin = index_time);
/// One clock in each cell from `first` up to `end`, rising in its middle.
waveform clocked(waveform edges, line_set clock, int first, int end, duration origin = index_time);
/// NRZ data from the cell `first` on, and then zero.
waveform carrying(waveform edges, line_set line, int first, const bytes& data,
                  duration origin = index_time);
waveform byte_clocks(waveform edges, int count, double bits_each = 8);

std::vector<limit_case> controller_limits();
std::vector<fault_case> controller_faults();
std::vector<limit_case> drive_limits();
std::vector<fault_case> drive_faults();
std::vector<limit_case> format_limits();
std::vector<fault_case> format_faults();
std::vector<legal_case> legal_formats();

}  // namespace platter::rule_tests::wren_cables
