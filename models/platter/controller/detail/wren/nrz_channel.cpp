#include <platter/controller/detail/wren/pin_channel.h>
#include <platter/controller/detail/wren/tlm_channel.h>

namespace platter::controller::detail {

std::unique_ptr<nrz_channel> nrz_channel::create(wren::controller_connector& plug,
                                                 sc_core::sc_event& status_changed) {
    if (plug.link() == level::pins) {
        return std::make_unique<pin_channel>("channel", plug.pins(), status_changed);
    }
    return std::make_unique<tlm_channel>("channel", plug.socket(), status_changed);
}

}  // namespace platter::controller::detail
