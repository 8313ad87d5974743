#pragma once

#include <platter/scsi/detail/protocol/declare.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

namespace platter::scsi_disk::detail {

/// Adds what a bus's checker must know of a drive at this ID, in a run or in a capture.
inline void declare(const drive_data& data, unsigned id, bool checks_parity, scsi::profile& bus) {
    scsi::detail::declare_target(bus, id, data.firmware.follows, checks_parity);
    bus.wren_iv[id] = data.wren_iv_rules;
}

}  // namespace platter::scsi_disk::detail
