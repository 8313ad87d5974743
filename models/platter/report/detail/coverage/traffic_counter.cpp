#include <platter/report/detail/coverage/points.h>
#include <platter/report/detail/coverage/traffic_counter.h>
#include <platter/scsi/detail/protocol/messages.h>
#include <platter/scsi/protocol.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace platter::detail {
namespace counting {

using scsi::phase;
using scsi::standard;
using stage = traffic_counter::stage;

constexpr unsigned extended_base = 256;

struct listed_message {
    unsigned code;
    std::string_view name;
    bool in;
    bool out;
    standard since;
};

// CDC 77738386 Table 12.5.2-1, and what tags, linking and 16 bits add in SCSI-2.
constexpr std::array<listed_message, 20> messages{{
    {scsi::message::command_complete, "COMMAND COMPLETE", true, false, standard::sasi},
    {extended_base + 1, "SYNCHRONOUS DATA TRANSFER REQUEST", true, true, standard::scsi1},
    {scsi::message::save_data_pointer, "SAVE DATA POINTER", true, false, standard::scsi1},
    {scsi::message::restore_pointers, "RESTORE POINTERS", true, false, standard::scsi1},
    {scsi::message::disconnect, "DISCONNECT", true, false, standard::scsi1},
    {scsi::message::initiator_detected_error, "INITIATOR DETECTED ERROR", false, true,
     standard::scsi1},
    {scsi::message::abort, "ABORT", false, true, standard::scsi1},
    {scsi::message::message_reject, "MESSAGE REJECT", true, true, standard::scsi1},
    {scsi::message::no_operation, "NO OPERATION", false, true, standard::scsi1},
    {scsi::message::message_parity_error, "MESSAGE PARITY ERROR", false, true, standard::scsi1},
    {scsi::message::bus_device_reset, "BUS DEVICE RESET", false, true, standard::scsi1},
    {scsi::message::identify, "IDENTIFY", true, true, standard::scsi1},
    {extended_base + 3, "WIDE DATA TRANSFER REQUEST", true, true, standard::scsi2},
    {scsi::message::linked_complete, "LINKED COMMAND COMPLETE", true, false, standard::scsi2},
    {scsi::message::linked_complete_with_flag, "LINKED COMMAND COMPLETE WITH FLAG", true, false,
     standard::scsi2},
    {scsi::message::abort_tag, "ABORT TAG", false, true, standard::scsi2},
    {scsi::message::clear_queue, "CLEAR QUEUE", false, true, standard::scsi2},
    {scsi::message::simple_tag, "SIMPLE QUEUE TAG", true, true, standard::scsi2},
    {scsi::message::head_tag, "HEAD OF QUEUE TAG", false, true, standard::scsi2},
    {scsi::message::ordered_tag, "ORDERED QUEUE TAG", false, true, standard::scsi2},
}};
constexpr listed_message residue{scsi::message::ignore_wide_residue, "IGNORE WIDE RESIDUE", true,
                                 false, standard::scsi2};

struct listed_status {
    std::uint8_t code;
    std::string_view name;
    standard since;
};

constexpr std::array<listed_status, 6> statuses{{
    {scsi::status::good, "GOOD", standard::sasi},
    {scsi::status::check_condition, "CHECK CONDITION", standard::sasi},
    {scsi::status::busy, "BUSY", standard::scsi1},
    {scsi::status::reservation_conflict, "RESERVATION CONFLICT", standard::scsi1},
    {scsi::status::intermediate, "INTERMEDIATE", standard::scsi2},
    {scsi::status::queue_full, "QUEUE FULL", standard::scsi2},
}};

std::string_view name_of(stage which) {
    constexpr std::array others{"BUS FREE", "ARBITRATION", "SELECTION", "RESELECTION", "RESET"};
    return which < stage::bus_free ? to_string(static_cast<phase>(which))
                                   : others[static_cast<std::size_t>(which) -
                                            static_cast<std::size_t>(stage::bus_free)];
}

/// Each phase, and those that may follow it.
using sequences = std::vector<std::pair<stage, std::vector<stage>>>;

constexpr stage command = traffic_counter::stage_of(phase::command);
constexpr stage data_in = traffic_counter::stage_of(phase::data_in);
constexpr stage data_out = traffic_counter::stage_of(phase::data_out);
constexpr stage status = traffic_counter::stage_of(phase::status);
constexpr stage message_in = traffic_counter::stage_of(phase::message_in);
constexpr stage message_out = traffic_counter::stage_of(phase::message_out);

// The order of Shugart ES 030467-0 §8.1 and §8.4, which only a reset may cut short.
sequences sasi_sequences() {
    return {{stage::bus_free, {stage::selection}},
            {stage::selection, {command, stage::bus_free, stage::reset}},
            {command, {data_in, data_out, status, stage::reset}},
            {data_in, {status, stage::reset}},
            {data_out, {status, stage::reset}},
            {status, {message_in, stage::reset}},
            {message_in, {stage::bus_free, stage::reset}}};
}

// CDC 77738386 §12.3 lets any transfer phase follow any other, but data needs a command first, and
// §12.5.1 puts a message first after a reselection.
sequences scsi_sequences() {
    sequences all{
        {stage::bus_free, {stage::selection}},
        {stage::arbitration, {stage::selection, stage::reselection}},
        {stage::selection, {command, status, message_in, message_out}},
        {stage::reselection, {message_in, message_out}},
    };
    const std::array transfers{command, data_in, data_out, status, message_in, message_out};
    for (const stage from : transfers) {
        std::vector<stage>& next = all.emplace_back(from, std::vector<stage>{}).second;
        std::copy_if(transfers.begin(), transfers.end(), std::back_inserter(next),
                     [from](stage to) { return to != from; });
    }
    for (auto& [from, next] : all) {
        if (from != stage::bus_free && from != stage::arbitration) {
            next.insert(next.end(), {stage::bus_free, stage::reset});
        }
    }
    return all;
}

std::string describe_sense(const device_manual& manual, std::uint32_t code) {
    if (code == deferred_error) {
        return "71h";
    }
    if (manual.is_sasi()) {
        return manual.generic ? fmt::format("class {}", code >> 4) : fmt::format("{:02X}h", code);
    }
    return manual.generic
               ? fmt::format("key {:X}h", code >> 16)
               : fmt::format("{:02X}/{:02X}/{:02X}", code >> 16, code >> 8 & 0xff, code & 0xff);
}

}  // namespace counting

traffic_counter::traffic_counter(scsi::standard bus, bool wide)
    : stranger_(generic_manual(bus, wide)) {}

void traffic_counter::add_target(unsigned id, device_manual manual) {
    devices_.at(id) = std::make_unique<device>(device{std::move(manual)});
    sole_target_ = ++targets_ == 1 ? id : no_id;
}

traffic_counter::device& traffic_counter::device_at(std::optional<unsigned> target) {
    auto& known = devices_[place_of(target)];
    if (!known) {
        known = std::make_unique<device>(device{stranger_});
    }
    return *known;
}

void traffic_counter::count(std::optional<unsigned> target, const bytes& message,
                            bool from_target) {
    namespace protocol = scsi::detail;
    unsigned code = protocol::is_identify(message[0]) ? scsi::message::identify : message[0];
    if (protocol::sync_request::from(message) || protocol::requested_width(message)) {
        code = counting::extended_base + message[2];
    }
    ++device_at(target).messages[from_target ? 1 : 0][code];
}

void traffic_counter::count(const command_record& command) {
    if (!command.outcome.status) {
        return;
    }
    device& target = device_at(command.target);
    // The rest of a status byte is a LUN, or a maker's own.
    const unsigned status = *command.outcome.status &
                            (target.manual.bus == scsi::standard::scsi2 ? scsi::status::scsi2_bits
                                                                        : scsi::status::scsi1_bits);
    ++target.statuses[status];
    if (command.cdb.empty()) {
        return;
    }
    const std::uint8_t opcode = command.cdb[0];
    if (status == scsi::status::good || status == scsi::status::intermediate) {
        ++target.commands[opcode];
        if (opcode == scsi::opcode::request_sense) {
            count_sense(target, command.outcome.data_in);
        }
    } else if (status == scsi::status::check_condition &&
               target.manual.commands.count(opcode) == 0) {
        ++target.unknown_commands;
    }
}

void traffic_counter::count_sense(device& target, const bytes& data) {
    const device_manual& manual = target.manual;
    const auto sense = manual.is_sasi() ? scsi::decode_sasi_sense(data) : scsi::decode_sense(data);
    if (!sense) {
        return;
    }
    target.senses[deferred_error] += sense->deferred ? 1 : 0;
    if (manual.generic) {
        ++target.senses[sense->key << (manual.is_sasi() ? 4 : 16)];
    } else if (manual.is_sasi()) {
        ++target.senses[sense->code];
    } else if (sense->whole) {
        ++target.senses[sense->key << 16 | sense->code << 8 | sense->qualifier];
    }
}

void traffic_counter::count(const scsi::bus_event& event, bool framed) {
    using kind = scsi::bus_event::kind;
    constexpr std::array others{stage::bus_free,    stage::arbitration, stage::selection,
                                stage::reselection, stage::bus_free,    stage::reset};
    const stage next = event.what == kind::transfer ? stage_of(event.during)
                                                    : others[static_cast<std::size_t>(event.what)];
    if (next != stage::bus_free && next != stage::reset && next != stage::arbitration) {
        // Without arbitration, the lines do not show which ID is which.
        const bool swapped = event.initiator && event.target && devices_[*event.initiator] &&
                             !devices_[*event.target];
        last_target_ = swapped ? event.initiator : event.target;
    }
    // An event that does not follow on the last comes after a gap in a capture.
    if (framed && (event.start == last_end_ || last_ == stage::bus_free)) {
        count(last_target_, last_, next);
    }
    last_ = next;
    last_end_ = event.end;
    if (event.what == kind::transfer && event.during >= scsi::phase::message_out) {
        for (const bytes& message : scsi::detail::split_messages(event.data)) {
            count(last_target_, message, is_inbound(event.during));
        }
    }
}

void traffic_counter::list(const device& target, std::vector<coverage_point>& out) {
    const device_manual& manual = target.manual;
    const auto add = [&](const char* group, std::string_view name, std::uint64_t hits) {
        out.push_back({group, fmt::format("{} {}", manual.name, name), hits});
    };
    for (const auto& [opcode, name] : manual.commands) {
        add("commands", fmt::format("{:02X}h {}", opcode, name), target.commands[opcode]);
    }
    add("commands", "any other opcode", target.unknown_commands);
    for (const counting::listed_status& status : counting::statuses) {
        if (manual.bus >= status.since) {
            add("statuses", status.name, target.statuses[status.code]);
        }
    }
    const auto add_message = [&](const counting::listed_message& message) {
        if (manual.bus >= message.since && message.in) {
            add("messages", fmt::format("{} in", message.name), target.messages[1][message.code]);
        }
        if (manual.bus >= message.since && message.out) {
            add("messages", fmt::format("{} out", message.name), target.messages[0][message.code]);
        }
    };
    std::for_each(counting::messages.begin(), counting::messages.end(), add_message);
    if (manual.wide) {
        add_message(counting::residue);
    }
    for (const auto& [code, text] : manual.senses) {
        const auto found = target.senses.find(code);
        add("sense", fmt::format("{} {}", counting::describe_sense(manual, code), text),
            found != target.senses.end() ? found->second : 0);
    }
}

void traffic_counter::list_transitions(bool sasi, std::vector<coverage_point>& out) const {
    for (const auto& [from, next] :
         sasi ? counting::sasi_sequences() : counting::scsi_sequences()) {
        for (const stage to : next) {
            out.push_back(
                {"phases",
                 fmt::format("{} {} to {}", sasi ? "sasi" : "scsi", counting::name_of(from),
                             counting::name_of(to)),
                 transitions_[sasi ? 0 : 1][static_cast<int>(from)][static_cast<int>(to)]});
        }
    }
}

std::vector<coverage_point> traffic_counter::points() const {
    std::vector<coverage_point> all;
    std::array<bool, 2> present{};
    const auto add = [&](const device& target) {
        list(target, all);
        if (!std::exchange(present[target.manual.is_sasi() ? 0 : 1], true)) {
            list_transitions(target.manual.is_sasi(), all);
        }
    };
    for (const auto& target : devices_) {
        if (target) {
            add(*target);
        }
    }
    if (all.empty()) {
        add({stranger_});
    }
    return coverage_sum(all).points();
}

}  // namespace platter::detail
