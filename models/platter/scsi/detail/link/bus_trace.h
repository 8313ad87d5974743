#pragma once

#include <platter/core/detail/cable_trace.h>
#include <platter/scsi/detail/check/bus_decoder.h>

namespace platter::scsi::detail {

/// A bus in a VCD file: its lines, and as words its phase, its command and its message.
class bus_trace : private cable_observer {
public:
    bus_trace(cable& lines, const std::shared_ptr<vcd_file>& file, const std::string& scope);

private:
    void on_cable(duration now) override;

    cable& cable_;
    cable_trace lines_;
    bus_decoder decoder_{[](const bus_event& /*ended*/) {}};
    std::size_t bytes_named_ = 0;
    traced_text phase_;
    traced_text command_;
    traced_text message_;
};

}  // namespace platter::scsi::detail
