#pragma once

#include <platter/hda/detail/drive_wiring.h>
#include <platter/system/detail/target.h>

/// RTL at either end of a set of drive cables.
namespace platter::detail {

/// Our drives, their cables and their checker, under a controller that is RTL.
class rtl_drives {
public:
    virtual ~rtl_drives() = default;

    virtual void trace(vcd_writer& vcd, const std::string& prefix) = 0;
    virtual void finish() = 0;
    /// Grows with each change on the command cable that the controller makes.
    virtual std::uint64_t activity() const = 0;
    virtual fault make_fault(const json_value& spec, unsigned lun) = 0;
};

/// From a controller's entry in a system.
std::unique_ptr<rtl_drives> make_drives_for_rtl(const json_value& spec,
                                                const target_context& context);

/// Wires RTL to the taps that add_drive_tap has just made for it.
void plug_rtl_drive(stand_in& rtl, const drive_wiring& wiring);

/// Throws input_error if this entry, which RTL replaces, has `image` or `save`.
void refuse_images(const json_value& spec);

}  // namespace platter::detail
