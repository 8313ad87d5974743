#pragma once

#include <platter/controller/board_fault.h>
#include <platter/core/fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/scsi/pins.h>
#include <platter/wren/format.h>
#include <platter/wren/pins.h>

namespace platter::controller {

namespace detail {
struct wren_board;
}

struct wren_controller_options {
    unsigned id = 0;
    /// 256 or 512.
    unsigned sector_bytes = 512;
    /// By LUN, which is the drive's unit. The default is a 9415-32-3.
    std::array<wren::geometry, wren::max_drives> drives{};
    level bus_link = level::pins;
    level cable_link = level::pins;
    conditions run{};
    /// Starts at power-on, with the RAM test still to run.
    bool cold_start = false;
};

/// A reference design: a SASI target for three WREN 9415-3 drives, with the 1610-3's commands.
class wren_controller : public sc_core::sc_module {
public:
    explicit wren_controller(const sc_core::sc_module_name& name,
                             const wren_controller_options& options = {});
    ~wren_controller() override;

    scsi::connector& bus_connector() { return bus_; }
    wren::controller_connector& drive_connector() { return drives_; }

    /// Sets off any device's or cable's fault by this controller's commands and blocks.
    fault_injector& faults() { return faults_; }
    fault make_fault(board_fault kind);

    /// Adds the firmware's state, the last sector address read, and the sense code.
    void trace(vcd_writer& vcd, const std::string& scope = "controller");
    using sc_module::trace;

    detail::wren_board& internals() { return *board_; }

private:
    scsi::connector bus_;
    wren::controller_connector drives_;
    fault_injector faults_{"faults"};
    std::unique_ptr<detail::wren_board> board_;
};

}  // namespace platter::controller
