#pragma once

#include <cstddef>
#include <cstdint>

/// What the firmware sees of the chips. No manual describes them, so the maps are our own.
namespace platter::controller::detail {

inline constexpr std::size_t buffer_bytes = 1024;

namespace host_register {
enum : std::uint32_t {
    /// Read: the bits of host_status. Write: one of host_control.
    status,
    /// Read: how many queued transfers have not ended.
    pending,
    /// Write: a scsi::phase, then a buffer address or `scratch_address`.
    phase,
    address,
    /// Write: queues a transfer of so many bytes.
    count,
    /// One byte in each, for commands, status and other short transfers.
    scratch,
};
inline constexpr std::uint32_t scratch_address = buffer_bytes;
inline constexpr std::size_t scratch_bytes = 8;
}  // namespace host_register

namespace host_status {
inline constexpr std::uint32_t selected = 1;
inline constexpr std::uint32_t reset_asserted = 2;
/// The port takes no orders until this has been cleared.
inline constexpr std::uint32_t reset_latched = 4;
}  // namespace host_status

namespace host_control {
enum : std::uint32_t { release_bus, clear_reset };
}

namespace disk_register {
enum : std::uint32_t {
    /// Write: the control lines that the firmware times itself. Read: the status lines.
    lines,
    /// Write: starts a disk_operation. Read: its disk_result.
    operation,
    /// The bits of disk_option.
    options,
    /// The ID to look for or to write. An operation that reads an ID leaves it here.
    cylinder,
    head,
    track_flags,
    sector,
    buffer_address,
    step_count,
    step_period_us,
    /// Read: of the last data field.
    syndrome,
    /// The sector number for each slot of a track to be formatted.
    sector_order,
    end = sector_order + 32,
};
}  // namespace disk_register

namespace disk_option {
inline constexpr std::uint32_t step_inward = 1;
inline constexpr std::uint32_t precompensate = 2;
inline constexpr std::uint32_t servo_gap = 4;
inline constexpr std::uint32_t fill_from_buffer = 8;
inline constexpr std::uint32_t ids_only = 16;
/// For a WREN: RTZ in place of the steps, and a read of the factory's log.
inline constexpr std::uint32_t return_to_zero = 32;
inline constexpr std::uint32_t defect_log = 64;
}  // namespace disk_option

enum class disk_operation : std::uint8_t {
    step,
    await_index,
    /// The next ID, whichever it is.
    read_id,
    read_sector,
    write_sector,
    format_track,
    /// Leaves the check of a freshly formatted sector in `syndrome`.
    test_ecc,
};

enum class disk_result : std::uint8_t {
    done,
    busy,
    no_index,
    no_id_mark,
    bad_id,
    no_such_sector,
    no_data_mark,
    /// A good ID names another track, or has other flags.
    other_track,
    bad_data,
    /// Index came before the last sector had been written.
    track_too_short,
};

}  // namespace platter::controller::detail
