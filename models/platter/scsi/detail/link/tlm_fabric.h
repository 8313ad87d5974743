#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/core/detail/message_socket.h>
#include <platter/scsi/detail/link/tlm_message.h>

#include <deque>
#include <memory>

namespace platter::scsi::detail {

/// The bus at tlm: it passes each device's messages to the others, and its lines after a delay.
class tlm_fabric : public timed_module {
public:
    tlm_fabric(const sc_core::sc_module_name& name, duration delay, bool wide);

    void attach(message_socket& device);

    /// Sees each burst and its end, and as `lines` what all the devices drive.
    std::function<void(duration, const tlm_message&)> onlooker;

private:
    struct station {
        std::unique_ptr<message_socket> socket;
        line_set arrived = 0;
    };
    struct flight {
        duration arrival;
        station* source;
        line_set lines;
    };

    void receive(station& source, tlm_message& sent);
    void spread(station& source, line_set lines);
    void land();

    station* requester_ = nullptr;
    station* server_ = nullptr;
    duration delay_;
    bool wide_;
    std::deque<station> stations_;
    std::deque<flight> in_flight_;
    sc_core::sc_event arrival_;
};

}  // namespace platter::scsi::detail
