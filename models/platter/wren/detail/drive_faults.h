#pragma once

#include <platter/wren/detail/drive_logic.h>

namespace platter::wren::detail {

fault make_drive_fault(drive_logic& logic, level link, const drive_fault& spec);
fault make_medium_fault(drive_logic& logic, bit_surfaces& disks, const medium_fault& spec);

}  // namespace platter::wren::detail
