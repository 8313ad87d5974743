#pragma once

#include <platter/base/bytes.h>
#include <platter/core/fault.h>
#include <platter/core/vcd_writer.h>
#include <platter/scsi/pins.h>
#include <platter/scsi/profile.h>
#include <platter/scsi_disk/cache_outcome.h>
#include <platter/scsi_disk/drive_model.h>
#include <platter/scsi_disk/drive_options.h>
#include <platter/scsi_disk/faults.h>
#include <platter/scsi_disk/power.h>
#include <platter/scsi_disk/spindle_cable.h>

#include <vector>

namespace platter::scsi_disk {

namespace detail {
struct board;
}  // namespace detail

/// A disk with its own SCSI controller.
class drive : public sc_core::sc_module {
public:
    /// Throws input_error for options that the model cannot have, and for a bad image.
    drive(const sc_core::sc_module_name& name, const drive_model& model,
          const drive_options& options = {});
    ~drive() override;

    scsi::connector& connector() { return connector_; }

    unsigned block_bytes() const;
    std::uint32_t blocks() const;

    /// Adds what a checker must know of it.
    void declare(scsi::profile& bus_profile) const;

    /// Sets off any fault by this drive's commands and blocks.
    fault_injector& faults() { return faults_; }
    /// Each throws input_error for what cannot happen on this drive.
    fault make_fault(const medium_error& spec);
    fault make_fault(const bus_error& spec);
    fault make_fault(const burst_error& spec);
    fault make_fault(const power_cut& spec);

    /// The activity LED's line, which is low while it has a command. Bind an `sc_in` to it.
    sc_core::sc_signal_in_if<bool>& led_n();
    /// True while it supplies the bus's terminators, as a SCSI-2 drive with jumpers does.
    sc_core::sc_signal_in_if<bool>& termpwr();
    /// So far, with every outcome that the model has.
    std::vector<cache_outcome> cache_outcomes() const;
    /// So far. Empty for a model with no table of power.
    std::vector<power_use> power() const;

    /// Writes a raw image, whole or not at all. It may be `image`, and has any cached writes.
    /// Throws input_error.
    void save(const std::filesystem::path& file) const;

    /// Adds the running command, the sense, the heads' place and how full the buffer is.
    void trace(vcd_writer& vcd, const std::string& scope = "disk");
    using sc_module::trace;

    detail::board& internals() { return *board_; }

private:
    scsi::connector connector_;
    fault_injector faults_{"faults"};
    std::unique_ptr<detail::board> board_;
};

}  // namespace platter::scsi_disk
