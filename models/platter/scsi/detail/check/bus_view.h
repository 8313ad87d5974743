#pragma once

#include <platter/scsi/detail/protocol/lines.h>
#include <platter/scsi/profile.h>
#include <platter/verify/detail/meter.h>

#include <string>
#include <vector>

namespace platter::scsi::detail {

/// What a selection or a reselection has shown of a connection.
struct connection_parties {
    line_set ids = 0;
    /// One of those bits, where it can be told which.
    line_set target_id = 0;
    bool reselected = false;
    bool attention = false;
    bool shugart_1610 = false;
    bool wren_iv = false;
    bool target_parity = false;
    bool initiator_parity = false;
    /// The target is held to SCSI-2.
    bool scsi2 = false;

    bool has_both_ids() const { return (ids & (ids - 1)) != 0; }
};

/// The bus at one instant and just before it, as each part of the checker sees it.
struct bus_view {
    struct device {
        std::string name;
        line_set driven = 0;
        line_set before = 0;
        device* next_moved = nullptr;

        line_set asserted() const { return driven & ~before; }
        bool changed(line_set mask) const { return ((driven ^ before) & mask) != 0; }
    };

    profile declared;
    /// Empty where it cannot be seen who drives what.
    std::vector<device> devices{};
    /// The list of those whose lines have just changed, in order.
    device* first_moved = nullptr;
    const device* initiator = nullptr;
    const device* target = nullptr;

    /// A capture may have missed earlier disconnections, or the upper half of a wide bus.
    bool joined_late = false;
    bool sees_high_byte = true;

    duration now{};
    line_set lines = 0;
    line_set before = 0;
    /// When the sender's data last changed, this instant included, and the time before that.
    duration data_changed_at = -1s;
    duration data_changed_earlier = -1s;

    bool is_scsi() const { return declared.bus != standard::sasi; }
    bool is_scsi2() const { return declared.bus == standard::scsi2; }
    bool is_scsi2(line_set ids) const {
        return is_scsi2() &&
               ((declared.scsi1 | declared.wren_iv | declared.shugart_1610).to_ulong() & ids) == 0;
    }
    bool data_changed() const { return data_changed_at == now; }

    bool is(line_set mask) const { return (lines & mask) != 0; }
    bool was(line_set mask) const { return (before & mask) != 0; }
    bool stays(line_set mask) const { return (lines & before & mask) != 0; }
    bool changed(line_set mask) const { return ((lines ^ before) & mask) != 0; }
    bool rose(line_set mask) const { return (lines & ~before & mask) != 0; }
    bool fell(line_set mask) const { return (before & ~lines & mask) != 0; }

    /// Takes what each device drives at a new instant.
    void follow_devices(const std::vector<line_set>& driven) {
        for (device* last = first_moved; last != nullptr; last = last->next_moved) {
            last->before = last->driven;
        }
        device** end = &first_moved;
        device* each = devices.data();
        for (const line_set own : driven) {
            if (each->driven != own) {
                each->driven = own;
                *end = each;
                end = &each->next_moved;
            }
            ++each;
        }
        *end = nullptr;
    }

    /// The first device that drives any of these lines.
    const device* driver_of(line_set mask) const {
        for (const device& candidate : devices) {
            if ((candidate.driven & mask) != 0) {
                return &candidate;
            }
        }
        return nullptr;
    }

    static std::string_view name_of(const device* who, std::string_view side = {}) {
        return who != nullptr ? std::string_view{who->name} : side;
    }
    std::string_view initiator_name() const { return name_of(initiator, "initiator"); }
    std::string_view target_name() const { return name_of(target, "target"); }
};

}  // namespace platter::scsi::detail
