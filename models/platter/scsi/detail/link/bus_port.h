#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/scsi/detail/initiator/dialogue.h>
#include <platter/scsi/detail/link/handshake.h>
#include <platter/scsi/pins.h>

#include <functional>

namespace platter::scsi::detail {

/// Has the host move one byte or word. Returns what it is to drive on the data lines and ATN.
inline line_set answer_req(dialogue& host, phase kind, line_set data, bool parity) {
    const unsigned width = host.width(kind);
    std::array<std::uint8_t, 2> word{};
    store_word(data, word.data(), width);
    const bool inbound = is_inbound(kind);
    const bool corrupt =
        host.move(kind, word.data(), width, inbound && !word_is_sound(data, width));
    return (inbound ? 0 : word_lines(word.data(), width, parity) ^ (corrupt ? line::dbp : 0)) |
           (host.attention() ? line::atn : 0);
}

/// The part of a bus device that depends on the level. Arbitration, selection and reset are built
/// on drive() and sensed(), once for both levels; only the handshakes differ.
class bus_port : public timed_module {
public:
    static std::unique_ptr<bus_port> create(connector& plug, bool wide = false);

    /// The device and its bus both are. It is known once the simulation has begun.
    bool is_wide() const { return wide_; }

    /// Sets the lines of `mask`, and leaves the rest.
    virtual void drive(line_set mask, line_set asserted) = 0;
    /// Good for BSY, SEL and RST always, and for ATN, I/O and the data lines until the first phase.
    virtual line_set sensed() const = 0;
    /// Whether ATN is true now. At tlm it changes only within a transfer, and so is as it `was`.
    virtual bool attention_now(bool was) const { return was; }
    /// Called when BSY, SEL or RST changes, and while SEL is true when any of those does.
    std::function<void()> on_control;

    /// As a target: moves the bytes, and then calls on_transferred.
    virtual void transfer(const burst& bytes) = 0;
    std::function<void(const burst_end&)> on_transferred;

    /// As an initiator: answers the target's requests, until stop().
    virtual void serve(dialogue& host, const initiator_pace& pace) = 0;
    /// The end of the last stall that the host asked for.
    duration stalled_until{};
    duration hold(dialogue& host, phase kind) {
        const duration length = host.hold(kind);
        stalled_until = length == never ? 0ns : now() + length;
        return length;
    }

    /// Abandons any handshake, and releases every line but RST.
    virtual void stop() = 0;

protected:
    line_set visible() const { return wide_ ? ~line_set{0} : ~line::high_byte; }

    bool wide_ = false;
};

}  // namespace platter::scsi::detail
