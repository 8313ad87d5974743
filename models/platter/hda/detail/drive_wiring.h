#pragma once

#include <platter/core/connector.h>
#include <platter/core/detail/cable_trace.h>
#include <platter/core/detail/message_socket.h>
#include <platter/core/fault.h>
#include <platter/core/line_fault.h>

#include <list>

namespace platter::detail {

/// A daisy-chained command cable and a radial data cable for each drive. At tlm it has no cables,
/// and passes messages between a socket for each device.
struct drive_wiring {
    drive_wiring(const std::vector<line_group>& command_lines,
                 const std::vector<line_group>& data_lines, unsigned units,
                 const cable_options& options);

    /// At pins. The controller's is the first tap of each cable, where the cables are observed.
    void seat_controller(const std::string& device);
    static cable::tap& controller_tap_of(cable& lines) { return *lines.taps().front(); }
    /// At pins. Returns the drive's taps on the command cable and on its data cable.
    std::pair<cable::tap&, cable::tap&> seat_drive(const std::string& device, unsigned unit);

    /// At tlm. What the controller sends goes to every drive.
    template <class Message>
    void plug_controller(const connector_base& plug) {
        controller_socket_ = plug_into(plug, controller_name);
        controller_socket_->receive<Message>([this](Message& request) {
            for (const auto& socket : drive_sockets_) {
                socket->send(request);
            }
        });
    }

    template <class Message>
    void plug_drive(const connector_base& plug, unsigned unit) {
        drive_sockets_.push_back(plug_into(plug, drive_names.at(unit)));
        drive_sockets_.back()->receive<Message>([this](Message& notice) {
            if (controller_socket_) {
                controller_socket_->send(notice);
            }
        });
    }

    /// Throws input_error for an unknown line, and at tlm.
    fault make_fault(const line_fault& spec) const;
    void trace(const std::shared_ptr<vcd_file>& file, const std::string& scope);

    level link;
    std::string controller_name;
    std::vector<std::string> drive_names;
    std::unique_ptr<cable> command;
    std::vector<std::unique_ptr<cable>> data;

private:
    void require_pins() const;
    static std::shared_ptr<message_socket> plug_into(const connector_base& plug,
                                                     std::string& place);

    std::list<cable_trace> traces_;
    std::shared_ptr<message_socket> controller_socket_;
    std::vector<std::shared_ptr<message_socket>> drive_sockets_;
};

}  // namespace platter::detail
