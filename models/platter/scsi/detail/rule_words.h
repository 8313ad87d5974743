#pragma once

#include <platter/verify/rule.h>

/// Short names for the rows of the SCSI rule tables.
namespace platter::scsi::detail::rule_words {

inline constexpr std::optional<duration> none;
inline constexpr verify::severity error = verify::severity::error;
inline constexpr verify::severity warning = verify::severity::warning;

/// What it takes to follow the phases and their bytes, and with that, the attention condition.
inline constexpr std::string_view transfer_lines = "bsy_n sel_n req_n ack_n msg_n cd_n io_n db_n";
inline constexpr std::string_view attention_lines =
    "bsy_n sel_n req_n ack_n msg_n cd_n io_n db_n atn_n";

}  // namespace platter::scsi::detail::rule_words
