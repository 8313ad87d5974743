#pragma once

#include <platter/scsi/profile.h>

#include <algorithm>

namespace platter::scsi::detail {

/// Adds what a bus's checker must know of a SCSI target, in a run or in a capture.
inline void declare_target(profile& bus, unsigned id, standard follows, bool checks_parity) {
    if (follows == standard::scsi2 && bus.bus != standard::scsi2) {
        bus.scsi1.set();
    }
    bus.bus = std::max(bus.bus, follows);
    bus.scsi1[id] = follows != standard::scsi2;
    bus.ignores_parity[id] = !checks_parity;
}

}  // namespace platter::scsi::detail
