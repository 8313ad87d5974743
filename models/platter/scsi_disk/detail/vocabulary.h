#pragma once

#include <platter/scsi/detail/target/target_device.h>

/// The names of the SCSI layer that a drive's firmware uses throughout.
namespace platter::scsi_disk::detail {

namespace opcode = scsi::opcode;
namespace sense = scsi::sense;
namespace sense_key = scsi::sense_key;
namespace status = scsi::status;

using scsi::sense_data;
using scsi::detail::command_failed;
using scsi::detail::coordinator;
using scsi::detail::fail;
using scsi::detail::unnamed_initiator;

}  // namespace platter::scsi_disk::detail
