#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/scsi/bus_event.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <fmt/format.h>

namespace platter::scsi {
namespace {

std::string id_or(std::optional<unsigned> id, const char* otherwise) {
    return id ? std::to_string(*id) : otherwise;
}

std::string meaning_of_bytes(const bus_event& event) {
    if (event.data.empty()) {
        return "no byte";
    }
    if (event.during == phase::command) {
        return std::string(command_name(event.data[0]));
    }
    if (event.during == phase::status) {
        return std::string(status_name(event.data[0]));
    }
    if (event.during < phase::message_out) {
        return platter::detail::counted(event.count, "byte");
    }
    std::vector<std::string_view> names;
    for (const bytes& message : detail::split_messages(event.data)) {
        names.push_back(detail::message_name(message));
    }
    return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace

std::string_view phase_name(const bus_event& event) {
    switch (event.what) {
        case bus_event::kind::bus_free: return "BUS FREE";
        case bus_event::kind::arbitration: return "ARBITRATION";
        case bus_event::kind::selection: return "SELECTION";
        case bus_event::kind::reselection: return "RESELECTION";
        case bus_event::kind::reset: return "RESET";
        case bus_event::kind::transfer: break;
    }
    return to_string(event.during);
}

std::string meaning(const bus_event& event) {
    using kind = bus_event::kind;
    if (event.what == kind::transfer) {
        return meaning_of_bytes(event);
    }
    if (event.what == kind::arbitration) {
        std::vector<unsigned> ids;
        for (unsigned id = 16; id-- > 0;) {
            if ((event.ids >> id & 1) != 0) {
                ids.push_back(id);
            }
        }
        return fmt::format("ID{} {}", ids.size() == 1 ? "" : "s", fmt::join(ids, ", "));
    }
    if (event.what != kind::selection && event.what != kind::reselection) {
        return "";
    }
    const std::string initiator = id_or(event.initiator, "an initiator");
    const std::string target = id_or(event.target, "a target");
    const bool back = event.what == kind::reselection;
    return fmt::format("{} calls {}{}{}", back ? target : initiator, back ? initiator : target,
                       event.attention ? ", with ATN" : "", event.answered ? "" : ", unanswered");
}

std::string to_string(const bus_event& event) {
    constexpr std::size_t most_shown = 12;
    const auto shown = static_cast<std::ptrdiff_t>(std::min(event.data.size(), most_shown));
    std::string line =
        fmt::format("{:12.6f} ms  {:<12} {}", platter::detail::in_ns(event.start) * 1e-6,
                    phase_name(event), meaning(event));
    if (shown > 0) {
        line += fmt::format(": {}{}", to_hex({event.data.begin(), event.data.begin() + shown}),
                            event.count > most_shown ? " ..." : "");
    }
    return line.erase(line.find_last_not_of(' ') + 1);
}

}  // namespace platter::scsi
