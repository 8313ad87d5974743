#pragma once

#include <platter/core/fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/media/medium.h>
#include <platter/st506/drive_model.h>
#include <platter/st506/faults.h>
#include <platter/st506/pins.h>

namespace platter::st506 {

namespace detail {
class drive_logic;
class drive_port;
}  // namespace detail

struct drive_options {
    /// The select line and the data cable: 0 or 1.
    unsigned unit = 0;
    level link = level::pins;
    conditions run;
    /// Starts at power-on, not ready.
    bool cold_start = false;
};

/// A drive with the ST506 interface.
class drive : public sc_core::sc_module {
public:
    /// Formatted for a 1610-3, with zeros in sectors of 512 bytes.
    drive(const sc_core::sc_module_name& name, const drive_model& model,
          const drive_options& options = {});
    drive(const sc_core::sc_module_name& name, const drive_model& model, media::medium disks,
          const drive_options& options = {});
    ~drive() override;

    drive_connector& connector() { return connector_; }
    const drive_model& model() const { return model_; }
    unsigned unit() const { return unit_; }
    const media::medium& medium() const { return medium_; }

    /// For a fault_injector. These throw input_error for a fault that the drive cannot have.
    fault make_fault(const drive_fault& spec);
    fault make_fault(const medium_fault& spec);

    /// Adds the cylinder under the heads.
    void trace(vcd_writer& vcd, const std::string& scope);
    using sc_module::trace;

    detail::drive_logic& internals() { return *logic_; }

private:
    drive_model model_;
    unsigned unit_;
    media::medium medium_;
    drive_connector connector_;
    std::unique_ptr<detail::drive_logic> logic_;
    std::unique_ptr<detail::drive_port> port_;
};

}  // namespace platter::st506
