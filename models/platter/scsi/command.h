#pragma once

#include <platter/base/bytes.h>
#include <platter/base/time.h>

#include <optional>

namespace platter::scsi {

struct command {
    /// The target's bus ID.
    unsigned target = 0;
    bytes cdb;
    /// Sent as far as the target asks for it. If it asks for more, both wait until a reset.
    bytes data_out{};
};

enum class ending : std::uint8_t {
    /// The target released the bus, with or without a status.
    bus_free,
    selection_timeout,
    reset,
    /// Only in a report: the run ended first.
    unfinished,
};

struct result {
    ending how = ending::bus_free;
    std::optional<std::uint8_t> status;
    bytes data_in;
    /// In both directions.
    std::size_t data_bytes = 0;
    bytes messages_in;
    /// From putting the IDs on the bus until it is seen to be free.
    duration start{};
    duration end{};
};

}  // namespace platter::scsi
