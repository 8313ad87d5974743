#include <platter/controller/detail/shugart/pin_endec.h>
#include <platter/controller/detail/shugart/tlm_endec.h>

namespace platter::controller::detail {

std::unique_ptr<endec> endec::create(st506::controller_connector& plug, const conditions& run,
                                     sc_core::sc_event& status_changed) {
    if (plug.link() == level::pins) {
        return std::make_unique<pin_endec>("endec", plug.pins(), run, status_changed);
    }
    return std::make_unique<tlm_endec>("endec", plug.socket(), status_changed);
}

}  // namespace platter::controller::detail
