#pragma once

#include <platter/system/detail/target.h>
#include <platter/wren/drive.h>

/// A WREN 9415-3 in a scenario: its entry in `drives`, and its faults.
namespace platter::detail {

std::unique_ptr<wren::drive> make_wren_drive(const json_value& spec, const target_context& context,
                                             const wren::sector_format& format,
                                             wren::drive_options options);

/// In the order of their enums.
names wren_medium_fault_kinds();
names wren_drive_fault_kinds();

wren::medium_fault read_wren_medium_fault(const json_value& spec);
wren::drive_fault read_wren_drive_fault(const json_value& spec);

}  // namespace platter::detail
