#pragma once

/// The words of SCSI, which hosts, targets, checkers and reports all share. No SystemC.

#include <platter/base/time.h>
#include <platter/scsi/cdb.h>
#include <platter/scsi/phase.h>
#include <platter/scsi/sense.h>

namespace platter::scsi {

namespace status {
inline constexpr std::uint8_t good = 0x00;
inline constexpr std::uint8_t check_condition = 0x02;
inline constexpr std::uint8_t condition_met = 0x04;
inline constexpr std::uint8_t busy = 0x08;
inline constexpr std::uint8_t intermediate = 0x10;
inline constexpr std::uint8_t reservation_conflict = 0x18;
inline constexpr std::uint8_t queue_full = 0x28;

/// The bits that hold the code. The others are a LUN, or a maker's own. SCSI-2 adds one, without
/// which QUEUE FULL is BUSY.
inline constexpr std::uint8_t scsi1_bits = 0x1e;
inline constexpr std::uint8_t scsi2_bits = 0x3e;
}  // namespace status

/// The first byte of each message.
namespace message {
inline constexpr std::uint8_t command_complete = 0x00;
inline constexpr std::uint8_t extended = 0x01;
inline constexpr std::uint8_t save_data_pointer = 0x02;
inline constexpr std::uint8_t restore_pointers = 0x03;
inline constexpr std::uint8_t disconnect = 0x04;
inline constexpr std::uint8_t initiator_detected_error = 0x05;
inline constexpr std::uint8_t abort = 0x06;
inline constexpr std::uint8_t message_reject = 0x07;
inline constexpr std::uint8_t no_operation = 0x08;
inline constexpr std::uint8_t message_parity_error = 0x09;
inline constexpr std::uint8_t linked_complete = 0x0a;
inline constexpr std::uint8_t linked_complete_with_flag = 0x0b;
inline constexpr std::uint8_t bus_device_reset = 0x0c;
inline constexpr std::uint8_t abort_tag = 0x0d;
inline constexpr std::uint8_t clear_queue = 0x0e;
inline constexpr std::uint8_t simple_tag = 0x20;
inline constexpr std::uint8_t head_tag = 0x21;
inline constexpr std::uint8_t ordered_tag = 0x22;
inline constexpr std::uint8_t ignore_wide_residue = 0x23;
inline constexpr std::uint8_t identify = 0x80;

/// The other bits of IDENTIFY.
inline constexpr std::uint8_t identify_may_disconnect = 0x40;
inline constexpr std::uint8_t identify_reserved = 0x38;
inline constexpr std::uint8_t identify_lun = 0x07;
}  // namespace message

/// The terms of synchronous transfer. An offset of 0 means asynchronous.
struct sync_terms {
    duration period{};
    unsigned offset = 0;
};

/// Such as "CHECK CONDITION", or "UNKNOWN".
std::string_view status_name(std::uint8_t byte);

}  // namespace platter::scsi
