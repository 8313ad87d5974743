#pragma once

#include <platter/base/bytes.h>

#include <array>
#include <optional>

namespace platter::scsi_disk::detail {

namespace status {
inline constexpr std::uint8_t good = 0x00;
inline constexpr std::uint8_t check_condition = 0x02;
inline constexpr std::uint8_t busy = 0x08;
inline constexpr std::uint8_t intermediate = 0x10;
inline constexpr std::uint8_t reservation_conflict = 0x18;
inline constexpr std::uint8_t queue_full = 0x28;
}  // namespace status

/// A sense key, and SCSI-2's additional code and qualifier. A command throws one to fail.
struct sense {
    std::uint8_t key = 0;
    std::uint8_t code = 0;
    std::uint8_t qualifier = 0;
    std::string_view text = "no sense";
    std::optional<std::uint32_t> lba{};
    /// It belongs to a command that has had GOOD status already.
    bool deferred = false;
    /// `lba` is then the length asked for, less the real one.
    bool wrong_length = false;

    sense at(std::uint32_t block) const { return {key, code, qualifier, text, block}; }
    bool is_recovered() const { return key == 1; }
    bool is_attention() const { return key == 6; }
    /// In the extended format.
    bytes encoded() const;
};

namespace cause {
inline constexpr sense write_reallocated{1, 0x0c, 1, "write error, block reallocated"};
inline constexpr sense recovered_by_retries{1, 0x17, 1, "recovered with retries"};
inline constexpr sense recovered_by_ecc{1, 0x18, 0, "recovered with ECC"};
inline constexpr sense read_reallocated{1, 0x18, 2, "recovered with ECC, block reallocated"};
inline constexpr sense other_defect_format{1, 0x1c, 0, "no defect list in that format"};
inline constexpr sense becoming_ready{2, 0x04, 1, "not ready yet"};
inline constexpr sense motor_stopped{2, 0x04, 2, "not ready, START UNIT is needed"};
inline constexpr sense unrecovered_read{3, 0x11, 0, "unrecovered read error"};
inline constexpr sense record_not_found{3, 0x14, 1, "record not found"};
inline constexpr sense not_formatted{3, 0x31, 0, "medium not formatted"};
inline constexpr sense no_spare{3, 0x32, 0, "no spare sector is left"};
inline constexpr sense message_refused{4, 0x43, 0, "a message was rejected"};
inline constexpr sense short_parameters{5, 0x1a, 0, "parameter list length error"};
inline constexpr sense invalid_opcode{5, 0x20, 0, "invalid operation code"};
inline constexpr sense lba_out_of_range{5, 0x21, 0, "block address out of range"};
inline constexpr sense invalid_cdb_field{5, 0x24, 0, "invalid field in the CDB"};
inline constexpr sense invalid_lun{5, 0x25, 0, "invalid LUN"};
inline constexpr sense invalid_parameter{5, 0x26, 0, "invalid field in the parameter list"};
inline constexpr sense was_reset{6, 0x29, 0, "power on or reset"};
inline constexpr sense modes_changed{6, 0x2a, 1, "mode parameters changed"};
inline constexpr sense commands_cleared{6, 0x2f, 0, "commands cleared by another initiator"};
inline constexpr sense microcode_changed{6, 0x3f, 1, "microcode has been changed"};
inline constexpr sense overlapped_commands{0xb, 0x4e, 0, "overlapped commands"};
inline constexpr sense miscompare{0xe, 0x1d, 0, "miscompare during verify"};
inline constexpr sense message_error{0xb, 0x43, 0, "message error"};
inline constexpr sense internal_failure{0xb, 0x44, 0, "internal target failure"};
inline constexpr sense reselection_failed{0xb, 0x45, 0, "reselection failed"};
inline constexpr sense parity_error{0xb, 0x47, 0, "parity error"};
inline constexpr sense initiator_error{0xb, 0x48, 0, "the initiator detected an error"};
inline constexpr sense illegal_messages{0xb, 0x49, 0, "illegal run of messages"};

/// All that a SCSI-1 drive can report, and what a SCSI-2 drive adds.
inline constexpr std::array of_scsi1{
    write_reallocated,   recovered_by_retries, recovered_by_ecc,   read_reallocated,
    other_defect_format, becoming_ready,       motor_stopped,      unrecovered_read,
    record_not_found,    not_formatted,        no_spare,           message_refused,
    short_parameters,    invalid_opcode,       lba_out_of_range,   invalid_cdb_field,
    invalid_lun,         invalid_parameter,    was_reset,          modes_changed,
    message_error,       internal_failure,     reselection_failed, parity_error,
    initiator_error,     illegal_messages};
inline constexpr std::array added_by_scsi2{commands_cleared, microcode_changed, overlapped_commands,
                                           miscompare};
}  // namespace cause

/// The key and code of extended sense data, and their words if we have any.
std::string describe_sense(const bytes& data);

struct command_failed {
    sense why;
};

[[noreturn]] inline void fail(const sense& why) {
    throw command_failed{why};
}

}  // namespace platter::scsi_disk::detail
