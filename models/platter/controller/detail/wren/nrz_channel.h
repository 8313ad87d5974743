#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/wren/detail/message.h>
#include <platter/wren/pins.h>

namespace platter::controller::detail {

using namespace platter::detail;
namespace wren_line = wren::detail::line;
using wren::detail::byte_marks;
using wren::detail::field_request;

/// Beside the cable's own lines: a bit for each unit that has been ready and still has power, and
/// one for each whose UNIT READY has risen since its last step or RTZ.
inline constexpr unsigned units_up_shift = 24;
inline constexpr unsigned units_arrived_shift = 27;

/// The cable drivers, the byte counters and the shift register: the part of the WREN controller
/// that depends on the level. Calls that return a bool or a field block the sequencer's thread,
/// and are for the selected drive. They fail if its clocks stop.
class nrz_channel : public timed_module {
public:
    /// `status_changed` is notified when status() may have.
    static std::unique_ptr<nrz_channel> create(wren::controller_connector& plug,
                                               sc_core::sc_event& status_changed);

    /// Sets all the control lines.
    virtual void drive(line_set lines) = 0;
    /// READY, WRITE FAULT, and the units that are up or have arrived.
    virtual line_set status() = 0;

    /// Waits for the byte clock of the next of these marks.
    virtual bool await_mark(const byte_marks& marks, duration deadline) = 0;
    virtual duration last_index() = 0;
    /// Waits for so many rising edges of the clock, and then for the falling one.
    virtual bool count_clocks(unsigned count) = 0;
    /// Returns at the end of the field's last bit, or once its byte sync pattern has failed.
    virtual std::optional<bytes> read_field(const field_request& wanted) = 0;

    /// Starts or stops sending the servo clock back as the write clock.
    virtual void send_clock(bool sending) = 0;
    /// Sends these bits, one for each write clock from the next on.
    virtual void write(cells bits) = 0;

protected:
    /// When clocks that have not come are not coming.
    duration deadline_for(std::size_t clocks) const {
        return now() + wren::detail::periods(2 * static_cast<double>(clocks) + 16);
    }
    static unsigned unit_of(line_set lines) { return __builtin_ctz(lines | 4); }

    void note_controls(line_set lines);
    void note_unit_ready(unsigned unit, bool ready);
    /// The part of status() that comes from the data cables.
    line_set unit_flags();

private:
    virtual duration last_byte_clock(unsigned unit) = 0;

    line_set ready_ = 0;
    line_set ever_ready_ = 0;
    line_set arrived_ = 0;
};

}  // namespace platter::controller::detail
