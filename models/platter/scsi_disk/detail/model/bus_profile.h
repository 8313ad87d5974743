#pragma once

#include <platter/scsi/profile.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

#include <algorithm>

namespace platter::scsi_disk::detail {

/// Adds what a bus's checker must know of a drive at this ID, in a run or in a capture.
inline void declare(const drive_data& data, unsigned id, bool checks_parity, scsi::profile& bus) {
    if (data.scsi2 && bus.bus != scsi::standard::scsi2) {
        bus.scsi1.set();
    }
    bus.bus = std::max(bus.bus, data.scsi2 ? scsi::standard::scsi2 : scsi::standard::scsi1);
    bus.scsi1[id] = !data.scsi2;
    bus.wren_iv[id] = data.wren_iv_rules;
    bus.ignores_parity[id] = !checks_parity;
}

}  // namespace platter::scsi_disk::detail
