#include <platter/scsi/detail/link/pin_port.h>
#include <platter/scsi/detail/link/tlm_port.h>

namespace platter::scsi::detail {

std::unique_ptr<bus_port> bus_port::create(connector& plug, bool wide) {
    std::unique_ptr<bus_port> port;
    if (plug.link() == level::pins) {
        port = std::make_unique<pin_port>("port", plug.pins());
    } else {
        port = std::make_unique<tlm_port>("port", plug.socket());
    }
    port->wide_ = wide;
    return port;
}

}  // namespace platter::scsi::detail
