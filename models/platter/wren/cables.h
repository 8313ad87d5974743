#pragma once

#include <platter/core/fault.h>
#include <platter/core/line_fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/wren/drive.h>
#include <platter/wren/pins.h>

namespace platter::wren {

namespace detail {
struct harness;
}

/// One command cable, daisy-chained to as many as three drives, and their radial data cables. For
/// radial command cables, make one of these for each drive.
class cables : public sc_core::sc_module {
public:
    explicit cables(const sc_core::sc_module_name& name, const cable_options& options = {});
    ~cables() override;

    void attach(controller_connector& controller);
    void attach(drive& unit);

    /// For a device of your own, at pins. `device` names it in violations.
    controller_tap& add_controller_tap(const std::string& device);
    drive_tap& add_drive_tap(const std::string& device, unsigned unit);

    /// Throws input_error for an unknown line, or if the cables run at tlm.
    fault make_fault(const line_fault& spec);

    /// Adds every line, as at the controller's connectors. At tlm there are none.
    void trace(vcd_writer& vcd, const std::string& scope = "wren");
    using sc_module::trace;

    detail::harness& internals() { return *harness_; }

private:
    std::unique_ptr<detail::harness> harness_;
};

}  // namespace platter::wren
