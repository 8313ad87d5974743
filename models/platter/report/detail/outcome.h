#pragma once

#include <platter/scsi/command.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <string>

/// How a command ended, for those who judge it.
namespace platter::detail {

/// "status 02h", or why none came.
std::string describe_status(const scsi::result& outcome);

}  // namespace platter::detail
