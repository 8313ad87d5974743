#pragma once

#include <platter/base/error.h>
#include <platter/core/detail/cable.h>
#include <platter/core/vcd_writer.h>

#include <functional>

namespace platter::detail {

/// A device's tap on one cable of a link.
struct cable_end {
    /// Before the names of its lines, as in "data0.".
    std::string prefix;
    cable* lines = nullptr;
    cable::tap* place = nullptr;
};

/// A user's RTL, which takes the place of one device of a scenario's system.
class stand_in {
public:
    enum class role : std::uint8_t { host, target, controller, drive };

    struct traits {
        /// In violations.
        std::string name;
        role plays = role::target;
        /// Of the host or target that it replaces, or whose drive it replaces; else the first.
        std::optional<unsigned> id;
        unsigned unit = 0;
        unsigned block_bytes = 512;
        /// "st506", "wren" or empty.
        std::string drive_cables;
        /// As a WREN's controller, it does not use the manual's sector format.
        bool own_format = false;
        std::optional<duration> timeout;
        bool on_bus = false;
        bool drives_parity = false;
        bool senses_parity = false;
        bool has_atn = false;
    };

    struct events {
        /// Its reset is over. If it ends itself, the run must wait for that.
        std::function<void(bool ends_itself)> ready;
        std::function<void(const std::optional<std::string>& problem)> ended;
        std::function<void(const input_error&)> give_up;
    };

    virtual ~stand_in() = default;

    virtual const traits& describe() const = 0;
    /// Throws input_error at this key of its map, which does not suit the system.
    [[noreturn]] virtual void refuse(std::string_view key, std::string_view cause) const = 0;
    /// Wires it to a link: "scsi", or its `drive_cables`. Throws input_error.
    virtual void plug(std::string_view link, const std::vector<cable_end>& ends) = 0;
    virtual bool is_plugged() const = 0;
    /// Once every link is plugged. Throws input_error.
    virtual void connect(events listeners) = 0;
    virtual void trace(vcd_writer& vcd) = 0;
};

}  // namespace platter::detail
