#include <platter/core/detail/cable_fault.h>
#include <platter/core/detail/message_socket.h>
#include <platter/st506/cables.h>
#include <platter/st506/detail/harness.h>
#include <platter/st506/detail/message.h>

#include <fmt/core.h>

namespace platter::st506 {
namespace {

using namespace detail;

std::vector<line_group> command_lines() {
    return {{"select_n", line::select},
            {"head_n", line::head},
            {"direction_in_n", line::direction_in},
            {"step_n", line::step},
            {"write_gate_n", line::write_gate},
            {"reduce_write_current_n", line::reduce_write_current},
            {"seek_complete_n", line::seek_complete},
            {"track0_n", line::track0},
            {"write_fault_n", line::write_fault},
            {"index_n", line::index},
            {"ready_n", line::ready}};
}

std::vector<line_group> data_lines() {
    return {{"selected_n", data_line::selected},
            {"write_data", data_line::write_data, true},
            {"read_data", data_line::read_data, true}};
}

/// Records who has a place, which must have been empty.
void occupy(std::string& place, const std::string& device) {
    if (!place.empty()) {
        report_misuse(fmt::format("{} and {} take the same place on a cable", place, device));
    }
    place = device.empty() ? "unnamed" : device;
}

void require_pins(const harness& wiring) {
    if (wiring.link != level::pins) {
        report_misuse("a tap needs cables at pins, and these run at tlm");
    }
}

std::shared_ptr<message_socket> plug_into(message_socket& device) {
    auto socket = std::make_shared<message_socket>(sc_core::sc_gen_unique_name("st506_socket"));
    socket->bind(device);
    return socket;
}

}  // namespace

cables::cables(const sc_core::sc_module_name& name, const cable_options& options)
    : sc_module(name), harness_(std::make_unique<harness>()) {
    harness_->link = options.link;
    if (options.link == level::pins) {
        // The controller's taps come first, as that is where the cables are observed.
        harness_->command = std::make_unique<cable>("command", command_lines(), options);
        harness_->command->add_tap("controller");
        for (unsigned unit = 0; unit < max_drives; ++unit) {
            const std::string cable_name = fmt::format("data{}", unit);
            harness_->data[unit] =
                std::make_unique<cable>(cable_name.c_str(), data_lines(), options);
            harness_->data[unit]->add_tap("controller");
        }
    }
}

cables::~cables() = default;

controller_tap& cables::add_controller_tap(const std::string& device) {
    require_pins(*harness_);
    occupy(harness_->controller_name, device);
    const auto first_tap = [&device](cable& lines) -> cable::tap& {
        lines.taps().front()->device = device;
        return *lines.taps().front();
    };
    const auto data_end = [&](cable& lines) {
        return data_signals<wires::channel, wires::channel>(lines.drivers(first_tap(lines)),
                                                            lines.sensors(first_tap(lines)));
    };
    cable& command = *harness_->command;
    return harness_->controller.emplace(
        controller_tap{control_signals<wires::channel>(command.drivers(first_tap(command))),
                       status_signals<wires::channel>(command.sensors(first_tap(command))),
                       data_end(*harness_->data[0]), data_end(*harness_->data[1])});
}

drive_tap& cables::add_drive_tap(const std::string& device, unsigned unit) {
    require_pins(*harness_);
    if (unit >= max_drives) {
        report_misuse(fmt::format("{} is unit {}, but the units are 0 and 1", device, unit));
    }
    occupy(harness_->drive_names[unit], device);
    cable& command = *harness_->command;
    cable& data = *harness_->data[unit];
    cable::tap& chained = command.add_tap(device);
    cable::tap& radial = data.add_tap(device);
    return harness_->drives[unit].emplace(
        drive_tap{control_signals<wires::channel>(command.sensors(chained)),
                  status_signals<wires::channel>(command.drivers(chained)),
                  {data.sensors(radial), data.drivers(radial)}});
}

void cables::attach(controller_connector& controller) {
    controller.require_level(harness_->link);
    if (harness_->link == level::pins) {
        controller.pins().bind(add_controller_tap(controller.device()));
        return;
    }
    occupy(harness_->controller_name, controller.device());
    harness_->controller_socket = plug_into(controller.socket());
    harness_->controller_socket->receive<message>([this](message& request) {
        for (const auto& socket : harness_->drive_sockets) {
            socket->send(request);
        }
    });
}

void cables::attach(drive& unit) {
    drive_connector& connector = unit.connector();
    connector.require_level(harness_->link);
    if (harness_->link == level::pins) {
        connector.pins().bind(add_drive_tap(connector.device(), unit.unit()));
        return;
    }
    occupy(harness_->drive_names[unit.unit()], connector.device());
    harness_->drive_sockets.push_back(plug_into(connector.socket()));
    harness_->drive_sockets.back()->receive<message>([this](message& notice) {
        if (harness_->controller_socket) {
            harness_->controller_socket->send(notice);
        }
    });
}

fault cables::make_fault(const line_fault& spec) {
    for (unsigned unit = 0; unit < max_drives; ++unit) {
        if (const std::string prefix = fmt::format("data{}.", unit);
            spec.line.rfind(prefix, 0) == 0) {
            return make_cable_fault(harness_->data[unit].get(),
                                    {spec.line.substr(prefix.size()), spec.what, spec.delay});
        }
    }
    return make_cable_fault(harness_->command.get(), spec);
}

void cables::trace(vcd_writer& vcd, const std::string& scope) {
    if (harness_->link == level::pins) {
        harness_->traces.emplace_back(*harness_->command, vcd.internals(), scope);
        for (const auto& data : harness_->data) {
            harness_->traces.emplace_back(*data, vcd.internals(), scope + "." + data->basename());
        }
    }
}

}  // namespace platter::st506
