#pragma once

#include <platter/codec/detail/field_reader.h>
#include <platter/core/detail/kernel.h>
#include <platter/st506/detail/lines.h>
#include <platter/st506/pins.h>

namespace platter::controller::detail {

using namespace platter::detail;
namespace cable_line = st506::detail::line;

/// The encoder, the data separator and the cable drivers: the part of the disk side that depends
/// on the level. Calls that return a result block the sequencer's thread.
class endec : public timed_module {
public:
    /// `status_changed` is notified when status() may have.
    static std::unique_ptr<endec> create(st506::controller_connector& plug, const conditions& run,
                                         sc_core::sc_event& status_changed);

    /// Sets all the control lines, and gives up any read.
    virtual void drive(line_set lines) = 0;
    /// The status lines but index.
    virtual line_set status() = 0;

    /// Waits for the next leading edge. Returns false at the deadline.
    virtual bool await_index(duration deadline) = 0;
    virtual bool index_seen_since(duration time) = 0;

    /// The field of the next address mark to pass before the deadline.
    virtual std::optional<field> read_field(std::size_t length, duration deadline) = 0;

    /// Sends these pulses to the selected drive, until write gate drops.
    virtual void write(mfm::waveform pulses) = 0;
};

}  // namespace platter::controller::detail
