#include <platter/st506/detail/drive_faults.h>
#include <platter/st506/detail/pin_drive_port.h>
#include <platter/st506/detail/tlm_drive_port.h>
#include <platter/st506/drive.h>

namespace platter::st506 {

drive::drive(const sc_core::sc_module_name& name, const drive_model& model,
             const drive_options& options)
    : drive(name, model, media::medium::formatted(model.size), options) {}

drive::drive(const sc_core::sc_module_name& name, const drive_model& model, media::medium disks,
             const drive_options& options)
    : sc_module(name),
      model_(model),
      unit_(options.unit),
      medium_(std::move(disks)),
      connector_(options.link, "cable") {
    const media::geometry& size = medium_.size();
    if (unit_ >= max_drives || size.cylinders != model.size.cylinders ||
        size.heads != model.size.heads || size.rpm != model.size.rpm) {
        detail::report_misuse(std::string(this->name()) +
                              " needs a unit of 0 or 1, and a medium of its model's geometry");
    }
    logic_ = std::make_unique<detail::drive_logic>("logic", model_, medium_.internals(), options);
    if (options.link == level::pins) {
        port_ = std::make_unique<detail::pin_drive_port>("port", *logic_, connector_.pins(), model_,
                                                         options.run);
    } else {
        port_ = std::make_unique<detail::tlm_drive_port>("port", *logic_, connector_.socket());
    }
}

drive::~drive() = default;

fault drive::make_fault(const drive_fault& spec) {
    return detail::make_drive_fault(*logic_, connector_.link(), spec);
}

fault drive::make_fault(const medium_fault& spec) {
    return detail::make_medium_fault(*logic_, medium_, spec);
}

void drive::trace(vcd_writer& vcd, const std::string& scope) {
    logic_->mechanism().trace(vcd.internals(), scope);
}

}  // namespace platter::st506
