#pragma once

#include <platter/core/conditions.h>
#include <platter/scsi/protocol.h>

#include <optional>

namespace platter::scsi {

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

}  // namespace platter::scsi
