#pragma once

#include <platter/scsi/detail/check/bus_view.h>
#include <platter/scsi/detail/protocol/messages.h>

namespace platter::scsi::detail {

/// The connection under way, as each part of the message checker sees it.
struct connection_view {
    const rule_book& book;
    const bus_view& bus;
    connection_parties parties{};

    /// Each returns `kept`.
    bool require(meter& rule, bool kept, bool of_target, const char* what) const {
        return rule.require(bus.now, kept, of_target ? bus.target_name() : bus.initiator_name(),
                            what);
    }
    bool require_of_target(meter& rule, bool kept, const char* what) const {
        return require(rule, kept, true, what);
    }
    bool require_of_initiator(meter& rule, bool kept, const char* what) const {
        return require(rule, kept, false, what);
    }
};

/// With these a target answers the initiator, and what it had said before still stands.
constexpr bool is_answer(std::uint8_t first) {
    return first == message::message_reject || first == message::extended;
}

}  // namespace platter::scsi::detail
