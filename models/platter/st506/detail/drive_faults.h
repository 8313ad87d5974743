#pragma once

#include <platter/st506/detail/drive_logic.h>

namespace platter::st506::detail {

fault make_drive_fault(drive_logic& logic, level link, const drive_fault& spec);
fault make_medium_fault(drive_logic& logic, media::medium& disks, const medium_fault& spec);

}  // namespace platter::st506::detail
