#pragma once

#include <platter/controller/board_fault.h>
#include <platter/core/fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/scsi/pins.h>
#include <platter/st506/pins.h>

namespace platter::controller {

namespace detail {
struct board;
}

/// The option jumpers of Shugart ES 030467-0 §6.1.
struct shugart_1610_jumpers {
    /// CU4, CU2 and CU1.
    unsigned id = 0;
    /// W: 256 or 512.
    unsigned sector_bytes = 512;
    /// SX-PS and Z, in place of SX-NS.
    bool pulse_selection = false;
    /// H2-S, in place of H2-H1.
    bool software_reset = false;
};

struct shugart_1610_options {
    shugart_1610_jumpers jumpers;
    level bus_link = level::pins;
    level cable_link = level::pins;
    conditions run;
    /// Starts at power-on, with the RAM test still to run.
    bool cold_start = false;
};

/// The Shugart 1610-3: a SASI target for two ST506 drives.
class shugart_1610 : public sc_core::sc_module {
public:
    explicit shugart_1610(const sc_core::sc_module_name& name,
                          const shugart_1610_options& options = {});
    ~shugart_1610() override;

    scsi::connector& bus_connector() { return bus_; }
    st506::controller_connector& drive_connector() { return drives_; }

    /// Sets off any device's or cable's fault by this controller's commands and blocks.
    fault_injector& faults() { return faults_; }
    fault make_fault(board_fault kind);

    /// Adds the firmware's state, the last sector ID read, and the sense code.
    void trace(vcd_writer& vcd, const std::string& scope = "controller");
    using sc_module::trace;

    detail::board& internals() { return *board_; }

private:
    scsi::connector bus_;
    st506::controller_connector drives_;
    fault_injector faults_{"faults"};
    std::unique_ptr<detail::board> board_;
};

}  // namespace platter::controller
