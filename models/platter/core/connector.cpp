#include <platter/core/connector.h>
#include <platter/core/detail/kernel.h>
#include <platter/core/detail/message_socket.h>

#include <fmt/core.h>

namespace platter::detail {

connector_base::connector_base(level link, const char* name) {
    if (const sc_core::sc_object* owner = sc_core::sc_get_curr_simcontext()->active_object()) {
        device_ = owner->basename();
    }
    if (link == level::tlm) {
        socket_ = std::make_shared<message_socket>(name);
    }
}

message_socket& connector_base::socket() const {
    require_level(level::tlm);
    return *socket_;
}

void connector_base::require_level(level wanted) const {
    if (link() != wanted) {
        report_misuse(fmt::format("{} has a connector at {}, but is used at {}", device_,
                                  wanted == level::pins ? "tlm" : "pins",
                                  wanted == level::pins ? "pins" : "tlm"));
    }
}

}  // namespace platter::detail
