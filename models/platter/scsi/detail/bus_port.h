#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/scsi/detail/exchange.h>
#include <platter/scsi/detail/handshake.h>
#include <platter/scsi/pins.h>

#include <functional>

namespace platter::scsi::detail {

/// The part of a bus device that depends on the level. Selection and reset are built on drive()
/// and sensed(), once for both levels; only the handshakes differ.
class bus_port : public timed_module {
public:
    static std::unique_ptr<bus_port> create(connector& plug);

    /// Sets the lines of `mask`, and leaves the rest.
    virtual void drive(line_set mask, line_set asserted) = 0;
    /// Good for BSY, SEL and RST always, and for I/O and the data lines while SEL is true.
    virtual line_set sensed() const = 0;
    /// Called when one of those changes.
    std::function<void()> on_control;

    /// As a target: moves the bytes, and then calls on_transferred with the last cycle's start.
    virtual void transfer(const burst& bytes) = 0;
    std::function<void(duration)> on_transferred;

    /// As an initiator: answers the target's requests from `pointers`, until stop().
    virtual void serve(exchange& pointers, const initiator_pace& pace) = 0;

    /// Abandons any handshake, and releases every line but RST.
    virtual void stop() = 0;
};

}  // namespace platter::scsi::detail
