#pragma once

#include <platter/report/report.h>

/// Commands and messages in words. A SASI `controller` has opcodes and sense of its own.
namespace platter::detail {

struct command_text {
    std::string name;
    std::optional<std::uint32_t> lba;
    /// The CDB's other fields: "4 blocks, linked".
    std::string fields;
    /// What its data in says, for sense, inquiry and capacity.
    std::string answer;
};

std::string_view name_of_command(std::uint8_t opcode, bool controller);
command_text describe_command(const command_record& command, bool controller);

/// "IDENTIFY LUN 0, SIMPLE TAG 3". A long run is cut short.
std::string describe_messages(const bytes& run);

}  // namespace platter::detail
