#pragma once

#include <platter/core/fault.h>
#include <platter/scsi/bus_error.h>
#include <platter/scsi/detail/target/target_device.h>
#include <platter/scsi/detail/target/target_port.h>

#include <list>

namespace platter::scsi::detail {

/// The bus was reset, and the target has left it already.
struct bus_was_reset {};

/// The target is to free the bus with no status, and clear the command: CDC 77738386 §12.1.1.
struct connection_dropped {
    std::optional<sense_data> why;
};

/// The target port as blocking calls, with the target's bus faults. Each throws bus_was_reset.
class bus_link : private target_port::listener {
public:
    /// `reset_device` is called as each reset begins.
    bus_link(coordinator& events, connector& plug, const bus_manners& manners,
             std::function<void()> reset_device);

    target_port& port() { return port_; }
    /// Forgets any earlier reset.
    void resume() { reset_ = false; }
    bool selected() const { return selected_; }
    void release();

    template <class Condition>
    void await(duration deadline, Condition condition) {
        events_.await(coordinator::thread::bus, deadline, [&] { return reset_ || condition(); });
        if (reset_) {
            throw bus_was_reset{};
        }
    }
    void pause(duration length) {
        await(clock_.now() + length, [] { return false; });
    }

    /// Returns false if the target found bad parity. Half a word is filled up with a zero. The
    /// phase begins at once, and its first byte no sooner than `start`.
    bool transfer(phase kind, std::uint8_t* data, std::size_t size, const target_pace& pace,
                  duration start = {});

    /// For whole words, while it has no faults. It does not wait, but calls on_burst_end.
    void begin_burst(phase kind, const std::uint8_t* data, std::size_t size,
                     const target_pace& pace);
    std::function<void()> on_burst_end;
    /// Returns false if the target found bad parity.
    bool end_burst(phase kind, std::uint8_t* data, std::size_t size);

    fault make_fault(const bus_error& spec);
    bool has_faults() const { return !faults_.empty(); }

private:
    struct armed_fault {
        std::shared_ptr<const bus_error> spec;
        std::size_t bytes_left;
    };

    void on_selected() override;
    void on_transferred() override;
    void on_reset(bool asserted) override;
    /// Lets each fault that is due at the next byte strike. Returns whether that has bad parity.
    bool strike(phase kind, unsigned width);

    coordinator& events_;
    std::function<void()> reset_device_;
    bool check_parity_;
    kernel_clock clock_;
    target_port port_;
    bool selected_ = false;
    /// The thread waits for the burst under way.
    bool transferring_ = false;
    bool reset_ = false;
    std::list<armed_fault> faults_;
    /// An initiator at tlm may still look at this after a reset has ended the task.
    std::array<std::uint8_t, largest_block> in_transit_{};
};

}  // namespace platter::scsi::detail
