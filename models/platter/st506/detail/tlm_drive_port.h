#pragma once

#include <platter/hda/detail/field_search.h>
#include <platter/st506/detail/drive_logic.h>
#include <platter/st506/detail/message.h>

namespace platter::st506::detail {

/// A drive's connectors at tlm.
class tlm_drive_port : public drive_port {
public:
    tlm_drive_port(const sc_core::sc_module_name& name, drive_logic& logic, message_socket& socket);

private:
    void before_change() override;
    void after_change() override;

    void receive(message& request);
    void sense(message& request);
    void read_field(message& request);

    drive_logic& logic_;
    message_socket& socket_;
    /// The read under way, unless a control line has changed since it began.
    std::optional<field_search> search_;
    bool disturbed_ = false;
    sc_core::sc_event disturbance_;
};

}  // namespace platter::st506::detail
