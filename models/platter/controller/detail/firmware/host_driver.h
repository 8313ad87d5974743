#pragma once

#include <platter/base/bytes.h>
#include <platter/controller/detail/microprocessor.h>
#include <platter/scsi/phase.h>

namespace platter::controller::detail {

/// Thrown where the firmware looks at the reset latch, to get back to its start.
struct software_reset {};

/// The firmware's routines for the host port.
class host_driver {
public:
    explicit host_driver(microprocessor& cpu) : cpu_(cpu) {}

    /// Waits for RST to go, and clears the latch.
    void recover_from_reset();
    void poll_reset() const;
    bool reset_latched() const;

    void await_selection();
    void release_bus();

    /// Short transfers, which leave the buffer as it is. Both wait until they are over.
    bytes receive(scsi::phase kind, std::size_t count);
    void send(scsi::phase kind, const bytes& data);

    /// Returns at once.
    void queue(scsi::phase kind, std::uint32_t buffer_address, std::size_t count);
    void await_pending_at_most(std::size_t transfers);

private:
    microprocessor& cpu_;
};

}  // namespace platter::controller::detail
