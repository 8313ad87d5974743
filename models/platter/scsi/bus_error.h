#pragma once

#include <platter/scsi/phase.h>

#include <cstddef>

namespace platter::scsi {

/// A fault of a target on its bus. It strikes once each time that it begins.
struct bus_error {
    enum class kind : std::uint8_t {
        /// In a phase toward the initiator.
        bad_parity,
        /// The target drops the command and the bus, in place of the byte.
        bus_free,
        /// The byte's REQ does not come until the fault ends.
        lost_req,
    };
    kind what = kind::bad_parity;
    phase during = phase::data_in;
    /// Counts the target's bytes of that phase from 0, from when the fault begins.
    std::size_t byte = 0;
};

}  // namespace platter::scsi
