#include <platter/wren/detail/drive_faults.h>
#include <platter/wren/detail/pin_drive_port.h>
#include <platter/wren/detail/tlm_drive_port.h>
#include <platter/wren/drive.h>

namespace platter::wren {

drive::drive(const sc_core::sc_module_name& name, const drive_model& model,
             const drive_options& options)
    : drive(name, model, wren::medium::formatted(model.size), options) {}

drive::drive(const sc_core::sc_module_name& name, const drive_model& model, wren::medium disks,
             const drive_options& options)
    : sc_module(name),
      model_(model),
      unit_(options.unit),
      medium_(std::move(disks)),
      connector_(options.link, "cable") {
    const std::string own_name = this->name();
    const geometry& size = medium_.size();
    if (unit_ >= max_drives || size.cylinders != model.size.cylinders ||
        size.primary_cylinders != model.size.primary_cylinders || size.heads != model.size.heads) {
        detail::report_misuse(own_name +
                              " needs a unit from 0 to 2, and a medium of its model's geometry");
    }
    const auto within = [](double rate, double most) { return rate >= 0 && rate <= most; };
    if (const error_rates& rates = options.errors;
        !within(rates.soft, 1e-3) || !within(rates.hard, 1e-3) || !within(rates.seek, 1)) {
        detail::report_misuse(own_name +
                              " needs read error rates from 0 to 0.001, and a seek error rate "
                              "from 0 to 1");
    }
    logic_ = std::make_unique<detail::drive_logic>("logic", model_, medium_.internals(), options);
    if (options.link == level::pins) {
        port_ = std::make_unique<detail::pin_drive_port>("port", *logic_, connector_.pins(),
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
    return detail::make_medium_fault(*logic_, medium_.internals(), spec);
}

void drive::trace(vcd_writer& vcd, const std::string& scope) {
    logic_->mechanism().trace(vcd.internals(), scope);
}

}  // namespace platter::wren
