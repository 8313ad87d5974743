#pragma once

#include <platter/core/conditions.h>

#include <memory>
#include <string>

namespace platter {
namespace detail {

class message_socket;

class connector_base {
public:
    level link() const { return socket_ ? level::tlm : level::pins; }
    /// The name of the module that the connector belongs to.
    const std::string& device() const { return device_; }

    message_socket& socket() const;
    /// Reports an error unless the connector is at this level.
    void require_level(level wanted) const;

protected:
    connector_base(level link, const char* name);

private:
    std::string device_;
    std::shared_ptr<message_socket> socket_;
};

}  // namespace detail

/// Where a cable plugs into a device: ports at pins, or a pair of TLM-2.0 sockets at tlm.
/// Attach it to a cable, or at pins bind each port of pins() yourself.
template <class Pins>
class connector : public detail::connector_base {
public:
    connector(level link, const char* name)
        : connector_base(link, name),
          pins_(link == level::pins ? std::make_unique<Pins>() : nullptr) {}

    Pins& pins() const {
        require_level(level::pins);
        return *pins_;
    }

private:
    std::unique_ptr<Pins> pins_;
};

}  // namespace platter
