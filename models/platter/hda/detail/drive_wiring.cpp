#include <platter/core/detail/cable_fault.h>
#include <platter/hda/detail/drive_wiring.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

/// Records who has a place, which must have been empty.
void occupy(std::string& place, const std::string& device) {
    if (!place.empty()) {
        report_misuse(fmt::format("{} and {} take the same place on a cable", place, device));
    }
    place = device.empty() ? "unnamed" : device;
}

}  // namespace

drive_wiring::drive_wiring(const std::vector<line_group>& command_lines,
                           const std::vector<line_group>& data_lines, unsigned units,
                           const cable_options& options)
    : link(options.link), drive_names(units), data(units) {
    if (link == level::tlm) {
        return;
    }
    command = std::make_unique<cable>("command", command_lines, options);
    command->add_tap("controller");
    for (unsigned unit = 0; unit < units; ++unit) {
        const std::string name = fmt::format("data{}", unit);
        data[unit] = std::make_unique<cable>(name.c_str(), data_lines, options);
        data[unit]->add_tap("controller");
    }
}

void drive_wiring::require_pins() const {
    if (link != level::pins) {
        report_misuse("a tap needs cables at pins, and these run at tlm");
    }
}

void drive_wiring::seat_controller(const std::string& device) {
    require_pins();
    occupy(controller_name, device);
    controller_tap_of(*command).device = device;
    for (const auto& radial : data) {
        controller_tap_of(*radial).device = device;
    }
}

std::pair<cable::tap&, cable::tap&> drive_wiring::seat_drive(const std::string& device,
                                                             unsigned unit) {
    require_pins();
    if (unit >= data.size()) {
        report_misuse(fmt::format("{} is unit {}, but the units are 0 {} {}", device, unit,
                                  data.size() == 2 ? "and" : "to", data.size() - 1));
    }
    occupy(drive_names[unit], device);
    return {command->add_tap(device), data[unit]->add_tap(device)};
}

std::shared_ptr<message_socket> drive_wiring::plug_into(const connector_base& plug,
                                                        std::string& place) {
    occupy(place, plug.device());
    auto socket = std::make_shared<message_socket>(sc_core::sc_gen_unique_name("cable_socket"));
    socket->bind(plug.socket());
    return socket;
}

fault drive_wiring::make_fault(const line_fault& spec) const {
    for (std::size_t unit = 0; unit < data.size(); ++unit) {
        if (const std::string prefix = fmt::format("data{}.", unit);
            spec.line.rfind(prefix, 0) == 0) {
            return make_cable_fault(data[unit].get(),
                                    {spec.line.substr(prefix.size()), spec.what, spec.delay});
        }
    }
    return make_cable_fault(command.get(), spec);
}

void drive_wiring::trace(const std::shared_ptr<vcd_file>& file, const std::string& scope) {
    if (link == level::pins) {
        traces_.emplace_back(*command, file, scope);
        for (const auto& radial : data) {
            traces_.emplace_back(*radial, file, scope + "." + radial->basename());
        }
    }
}

}  // namespace platter::detail
