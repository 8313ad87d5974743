#include <platter/wren/cables.h>
#include <platter/wren/detail/drive_logic.h>
#include <platter/wren/detail/harness.h>
#include <platter/wren/detail/message.h>

namespace platter::wren {
namespace {

using namespace detail;

std::vector<line_group> command_lines() {
    return {{"select_n", line::select},
            {"head_n", line::head},
            {"direction_n", line::direction},
            {"step_n", line::step},
            {"rtz_n", line::rtz},
            {"read_enable_n", line::read_enable},
            {"write_enable_n", line::write_enable},
            {"offset_strobe_n", line::offset_strobe},
            {"early_plus_n", line::early_plus},
            {"late_minus_n", line::late_minus},
            {"ready_n", line::ready},
            {"index_n", line::index},
            {"byte_clock_n", line::byte_clock},
            {"write_fault_n", line::write_fault}};
}

std::vector<line_group> data_lines() {
    return {
        {"unit_ready_n", data_line::unit_ready},    {"index_n", data_line::index},
        {"byte_clock_n", data_line::byte_clock},    {"servo_read_clock", data_line::clock, true},
        {"read_data", data_line::read_data, true},  {"write_clock", data_line::write_clock, true},
        {"write_data", data_line::write_data, true}};
}

}  // namespace

cables::cables(const sc_core::sc_module_name& name, const cable_options& options)
    : sc_module(name),
      harness_(std::make_unique<harness>(command_lines(), data_lines(), max_drives, options)) {
    harness_->round_trip = 2 * options.delay + options.skew;
}

cables::~cables() = default;

controller_tap& cables::add_controller_tap(const std::string& device) {
    harness_->seat_controller(device);
    const auto data_end = [this](unsigned unit) {
        cable& radial = *harness_->data[unit];
        cable::tap& end = harness::controller_tap_of(radial);
        return data_signals<wires::channel, wires::channel>(radial.drivers(end),
                                                            radial.sensors(end));
    };
    cable& command = *harness_->command;
    cable::tap& end = harness::controller_tap_of(command);
    return harness_->controller.emplace(
        controller_tap{control_signals<wires::channel>(command.drivers(end)),
                       status_signals<wires::channel>(command.sensors(end)),
                       {data_end(0), data_end(1), data_end(2)}});
}

drive_tap& cables::add_drive_tap(const std::string& device, unsigned unit) {
    const auto [chained, radial] = harness_->seat_drive(device, unit);
    cable& command = *harness_->command;
    cable& data = *harness_->data[unit];
    return harness_->taps[unit].emplace(
        drive_tap{control_signals<wires::channel>(command.sensors(chained)),
                  status_signals<wires::channel>(command.drivers(chained)),
                  {data.sensors(radial), data.drivers(radial)}});
}

void cables::attach(controller_connector& controller) {
    controller.require_level(harness_->link);
    if (harness_->link == level::pins) {
        controller.pins().bind(add_controller_tap(controller.device()));
    } else {
        harness_->plug_controller<message>(controller);
    }
}

void cables::attach(drive& unit) {
    drive_connector& connector = unit.connector();
    connector.require_level(harness_->link);
    if (harness_->link == level::pins) {
        connector.pins().bind(add_drive_tap(connector.device(), unit.unit()));
    } else {
        harness_->plug_drive<message>(connector, unit.unit());
    }
    unit.internals().findings.send_to(harness_->log, connector.device());
}

fault cables::make_fault(const line_fault& spec) {
    return harness_->make_fault(spec);
}

void cables::trace(vcd_writer& vcd, const std::string& scope) {
    harness_->trace(vcd.internals(), scope);
}

}  // namespace platter::wren
