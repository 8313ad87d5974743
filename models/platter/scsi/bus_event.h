#pragma once

#include <platter/base/bytes.h>
#include <platter/base/time.h>
#include <platter/scsi/phase.h>

#include <optional>

namespace platter::scsi {

/// One phase of the bus, or one reset, as decoded from its lines.
struct bus_event {
    enum class kind : std::uint8_t {
        bus_free,
        arbitration,
        selection,
        reselection,
        transfer,
        reset,
    };
    static constexpr std::size_t kept_bytes = 4096;

    kind what = kind::bus_free;
    /// Of a transfer.
    phase during = phase::command;
    duration start{};
    duration end{};
    /// As far as the lines have shown them. Without arbitration, the higher of two IDs is taken
    /// for the initiator's.
    std::optional<unsigned> initiator;
    std::optional<unsigned> target;
    /// The ID bits of an arbitration, a selection or a reselection.
    unsigned ids = 0;
    /// For a selection or a reselection.
    bool attention = false;
    bool answered = false;
    /// A transfer's first kept_bytes, and how many there were.
    bytes data;
    std::size_t count = 0;
    duration first_request{};
    duration last_request{};
    /// From then to `end` the target held the bus with no handshake under way; or `never`.
    duration idle_from = never;
};

/// "ARBITRATION", "MESSAGE IN".
std::string_view phase_name(const bus_event& event);
/// What it meant: "READ", "SAVE POINTER, DISCONNECT", "512 bytes", "7 calls 0, with ATN".
std::string meaning(const bus_event& event);
/// One line of a log: the time, the phase, its meaning and its first bytes.
std::string to_string(const bus_event& event);

}  // namespace platter::scsi
