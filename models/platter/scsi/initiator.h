#pragma once

#include <platter/scsi/command.h>
#include <platter/scsi/pins.h>

#include <functional>

namespace platter::scsi {

namespace detail {
class host_adapter;
}

struct initiator_options {
    unsigned id = 7;
    level link = level::pins;
    /// Added to the time from each REQ to its ACK.
    duration ack_delay{};
    /// Drives odd parity; otherwise the parity line is left alone.
    bool parity = false;
    /// Holds SEL for just this long, whether or not BSY has come.
    std::optional<duration> select_pulse{};
};

/// A host adapter. It runs its commands one at a time, in the order given.
class initiator : public sc_core::sc_module {
public:
    explicit initiator(const sc_core::sc_module_name& name, const initiator_options& options = {});
    ~initiator() override;

    scsi::connector& connector() { return connector_; }

    /// Blocks, so call it from a thread.
    result execute(command order);
    /// Returns at once, and may be called during elaboration. `done` must not wait.
    void submit(command order, std::function<void(result)> done);

    /// Asserts RST, which ends every command submitted so far. Blocks until it is released.
    void reset_bus();
    void start_reset(std::function<void()> done);

    /// How many resets there have been, by any device.
    std::uint64_t resets() const;

    detail::host_adapter& internals() { return *adapter_; }

private:
    scsi::connector connector_;
    std::unique_ptr<detail::host_adapter> adapter_;
};

}  // namespace platter::scsi
