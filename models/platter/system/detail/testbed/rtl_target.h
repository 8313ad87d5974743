#pragma once

#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// RTL in the place of a target or a controller. Of `spec`, only a controller's drives still count.
std::unique_ptr<target> make_rtl_target(const json_value& spec, const target_context& context);

/// Gives the RTL a tap on the bus, and tells the checker what it lacks.
void plug_into_bus(stand_in& rtl, scsi::bus& bus);
void declare_rtl(const stand_in& rtl, unsigned id, scsi::profile& bus_profile);

}  // namespace platter::detail
