#pragma once

#include <platter/scsi/command.h>
#include <platter/scsi/pins.h>
#include <platter/scsi/protocol.h>

#include <functional>

namespace platter::scsi {

namespace detail {
class host_adapter;
}

/// The defaults are those of a SASI host; scsi_host() gives a SCSI one's.
struct initiator_options {
    unsigned id = 7;
    level link = level::pins;
    /// Added to the time from each REQ to its ACK.
    duration ack_delay{};
    /// Drives odd parity; otherwise the parity line is left alone.
    bool parity = false;
    /// Holds SEL for just this long, whether or not BSY has come.
    std::optional<duration> select_pulse{};

    bool arbitrate = false;
    /// Selects with ATN, and exchanges messages.
    bool atn = false;
    /// Reports a byte with bad parity in a message, and ignores such a reselection.
    bool check_parity = false;
    /// Puts its own ID on the bus at selection. False is the single initiator option.
    bool send_id = true;
    /// Lets targets disconnect.
    bool disconnect = false;
    /// Offered with the first command to each target, and again after a reset. The period rounds
    /// up to a multiple of 4 ns.
    std::optional<sync_terms> sync{};
    /// Abandons a command that has been disconnected for this long.
    std::optional<duration> disconnect_timeout{};

    /// Keeps SCSI-2's arbitration delay, and may send tags.
    bool scsi2 = false;
    /// Has 16 data lines and IDs, and on a wide bus offers them before `sync`. It needs `scsi2`.
    bool wide = false;
};

/// Arbitrates, selects with ATN, and drives and checks parity.
initiator_options scsi_host(unsigned id = 7, level link = level::pins);

/// The same for SCSI-2, and lets targets disconnect.
initiator_options scsi2_host(unsigned id = 7, level link = level::pins);

/// A host adapter. It starts its commands in the order given, and one for another unit while
/// earlier ones are disconnected.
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

    /// What it has agreed with a target.
    sync_terms agreement(unsigned target) const;
    bool is_wide_with(unsigned target) const;
    /// That target is then offered neither 16 bits nor tags.
    void note_scsi1_target(unsigned target);

    detail::host_adapter& internals() { return *adapter_; }

private:
    scsi::connector connector_;
    std::unique_ptr<detail::host_adapter> adapter_;
};

}  // namespace platter::scsi
