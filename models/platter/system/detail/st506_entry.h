#pragma once

#include <platter/st506/drive.h>
#include <platter/system/detail/target.h>

/// An ST506 drive and its faults, as a scenario writes them.
namespace platter::detail {

std::unique_ptr<st506::drive> make_st506_drive(const json_value& spec,
                                               const target_context& context, unsigned sector_bytes,
                                               const st506::drive_options& options);

names st506_fault_kinds();
fault make_st506_fault(const json_value& spec, st506::drive& drive);

}  // namespace platter::detail
