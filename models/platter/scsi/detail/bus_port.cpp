#include <platter/scsi/detail/pin_port.h>
#include <platter/scsi/detail/tlm_port.h>

namespace platter::scsi::detail {

std::unique_ptr<bus_port> bus_port::create(connector& plug) {
    if (plug.link() == level::pins) {
        return std::make_unique<pin_port>("port", plug.pins());
    }
    return std::make_unique<tlm_port>("port", plug.socket());
}

}  // namespace platter::scsi::detail
