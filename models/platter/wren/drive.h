#pragma once

#include <platter/core/fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/wren/drive_model.h>
#include <platter/wren/medium.h>
#include <platter/wren/pins.h>

namespace platter::wren {

namespace detail {
class drive_logic;
class drive_port;
}  // namespace detail

struct drive_options {
    /// The select line and the data cable: 0 to 2.
    unsigned unit = 0;
    level link = level::pins;
    conditions run;
    /// Starts at power-on, not ready.
    bool cold_start = false;
    error_rates errors{};
};

/// A drive with the interface of the CDC WREN 9415-3.
///
/// It reports what only it can know, a read across a write splice and a PLO that does not lock, to
/// the log of its cables' checker. With none, the first is a "platter/violation" warning.
class drive : public sc_core::sc_module {
public:
    /// Formatted, with zeros in sectors of 512 bytes.
    drive(const sc_core::sc_module_name& name, const drive_model& model,
          const drive_options& options = {});
    drive(const sc_core::sc_module_name& name, const drive_model& model, wren::medium disks,
          const drive_options& options = {});
    ~drive() override;

    drive_connector& connector() { return connector_; }
    const drive_model& model() const { return model_; }
    unsigned unit() const { return unit_; }
    const wren::medium& medium() const { return medium_; }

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
    wren::medium medium_;
    drive_connector connector_;
    std::unique_ptr<detail::drive_logic> logic_;
    std::unique_ptr<detail::drive_port> port_;
};

}  // namespace platter::wren
