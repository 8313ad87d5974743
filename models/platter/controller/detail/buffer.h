#pragma once

#include <platter/controller/detail/local_bus.h>
#include <platter/controller/detail/registers.h>
#include <platter/core/detail/fault_setting.h>

namespace platter::controller::detail {

/// The dual-port RAM between the host and the disk.
class sector_buffer : public sc_core::sc_module {
public:
    explicit sector_buffer(const sc_core::sc_module_name& name);

    blocking_target host_port{"host_port"};
    blocking_target disk_port{"disk_port"};
    blocking_target processor_window{"processor_window"};
    fault_setting<bool> stuck_bit;

private:
    void access(tlm::tlm_generic_payload& payload);

    std::array<std::uint8_t, buffer_bytes> ram_{};
};

}  // namespace platter::controller::detail
