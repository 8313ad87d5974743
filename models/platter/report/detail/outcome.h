#pragma once

#include <platter/scsi/command.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <string>

/// How a command ended, for those who judge it.
namespace platter::detail {

/// The target freed the bus after this status.
inline bool ended_with(const scsi::result& outcome, std::uint8_t status) {
    return outcome.how == scsi::ending::bus_free && outcome.status &&
           (*outcome.status & scsi::status::scsi1_bits) == status;
}

/// "status 02h", or why none came.
std::string describe_status(const scsi::result& outcome);

}  // namespace platter::detail
