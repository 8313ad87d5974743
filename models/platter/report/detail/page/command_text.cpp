#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/text.h>
#include <platter/controller/detail/firmware/command_block.h>
#include <platter/report/detail/coverage/manual.h>
#include <platter/report/detail/page/command_text.h>
#include <platter/scsi/detail/protocol/messages.h>
#include <platter/scsi/protocol.h>

#include <fmt/format.h>

#include <algorithm>

namespace platter::detail {
namespace {

bool is_one_of(std::uint8_t opcode, std::initializer_list<std::uint8_t> opcodes) {
    return std::find(opcodes.begin(), opcodes.end(), opcode) != opcodes.end();
}

std::string describe_sense(const bytes& data, bool controller) {
    const auto extended = controller ? std::nullopt : scsi::decode_sense(data);
    const auto sense = extended ? extended : scsi::decode_sasi_sense(data);
    if (!sense) {
        return "";
    }
    std::string text = extended ? std::string(scsi::sense_key_name(sense->key))
                                : fmt::format("sense {:02X}h", sense->code);
    if (controller) {
        text += fmt::format(", {}",
                            to_string(static_cast<controller::detail::sense_code>(sense->code)));
    } else if (extended && sense->whole) {
        text += fmt::format(", code {:02X}h {:02X}h", sense->code, sense->qualifier);
    }
    if (sense->information) {
        text += fmt::format(", at LBA {}", *sense->information);
    }
    return text;
}

std::string describe_answer(std::uint8_t opcode, const bytes& data, bool controller) {
    constexpr std::ptrdiff_t identity_end = 36;
    if (opcode == scsi::opcode::request_sense && data.size() >= 4) {
        return describe_sense(data, controller);
    }
    if (opcode == scsi::opcode::inquiry && data.size() >= identity_end) {
        return printable(std::string(data.begin() + 8, data.begin() + identity_end));
    }
    if (opcode == scsi::opcode::read_capacity && data.size() >= 8) {
        return fmt::format("last LBA {}, blocks of {} bytes", big_endian(data.data(), 4),
                           big_endian(&data[4], 4));
    }
    return "";
}

std::string describe_message(const bytes& message) {
    using namespace scsi::detail;
    std::string name(message_name(message));
    if (const auto terms = sync_request::from(message)) {
        return fmt::format("{} {} offset {}", name, to_string(terms->period()), terms->offset);
    }
    if (const auto exponent = requested_width(message); exponent && *exponent <= 2) {
        return fmt::format("{} {} bits", name, 8 << *exponent);
    }
    if (is_identify(message[0])) {
        return fmt::format("{} LUN {}", name, message[0] & scsi::message::identify_lun);
    }
    if (is_queue_tag(message)) {
        return fmt::format("{} {}", name, message[1]);
    }
    return name == "UNKNOWN" ? fmt::format("{:02X}h", message[0]) : name;
}

}  // namespace

std::string_view name_of_command(std::uint8_t opcode, bool controller) {
    static const auto controllers = [] {
        auto both = shugart_1610_manual().commands;
        both.merge(wren_controller_manual().commands);
        return both;
    }();
    const auto own = controller ? controllers.find(opcode) : controllers.end();
    return own != controllers.end() ? own->second : scsi::command_name(opcode);
}

command_text describe_command(const command_record& command, bool controller) {
    const bytes& cdb = command.cdb;
    if (cdb.empty()) {
        return {"no command", {}, "", ""};
    }
    const std::uint8_t opcode = cdb[0];
    command_text text{std::string(name_of_command(opcode, controller)),
                      {},
                      "",
                      describe_answer(opcode, command.outcome.data_in, controller)};
    const std::size_t length = controller ? 6 : scsi::cdb_length(opcode).value_or(6);
    if (cdb.size() < length) {
        return text;
    }
    // A controller's commands all have six bytes, whatever their group.
    const scsi::cdb_view view(cdb);
    const scsi::command_info* known =
        controller && scsi::cdb_length(opcode) != 6U ? nullptr : scsi::find_command(opcode);
    std::vector<std::string> fields;
    if (view.lun() != 0 && view.lun() != command.lun()) {
        fields.push_back(fmt::format("LUN {} in the CDB", view.lun()));
    }
    const bool moves =
        (known != nullptr && known->length.counts == scsi::length_field::unit::blocks) ||
        (controller && opcode == sasi_opcode::read_verify);
    const bool formats =
        controller && is_one_of(opcode, {scsi::opcode::format_unit, sasi_opcode::check_track_format,
                                         sasi_opcode::format_track, sasi_opcode::format_bad_track,
                                         sasi_opcode::assign_alternate_track});
    if (moves || formats || (known != nullptr && known->has_lba)) {
        text.lba = view.lba();
    }
    if (moves) {
        fields.push_back(counted(view.blocks(), "block"));
    } else if (formats) {
        fields.push_back(fmt::format("interleave {}", cdb[4]));
    } else if (opcode == scsi::opcode::mode_sense_6) {
        fields.push_back(fmt::format("page {:02X}h", cdb[2] & 0x3f));
    }
    if (!controller && cdb.size() == length && view.is_linked()) {
        fields.emplace_back("linked");
    }
    text.fields = fmt::format("{}", fmt::join(fields, ", "));
    return text;
}

std::string describe_messages(const bytes& run) {
    constexpr std::size_t most_shown = 12;
    std::vector<std::string> parts;
    for (const bytes& message : scsi::detail::split_messages(run)) {
        if (parts.size() == most_shown) {
            parts.emplace_back("...");
            break;
        }
        parts.push_back(describe_message(message));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace platter::detail
