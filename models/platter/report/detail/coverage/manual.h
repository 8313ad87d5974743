#pragma once

#include <platter/scsi/profile.h>

#include <cstdint>
#include <map>
#include <string>

namespace platter::scsi_disk::detail {
struct drive_data;
}

namespace platter::detail {

/// The commands of the SASI controllers that SCSI lacks, or gives another meaning.
namespace sasi_opcode {
inline constexpr std::uint8_t check_track_format = 0x05;
inline constexpr std::uint8_t format_track = 0x06;
inline constexpr std::uint8_t format_bad_track = 0x07;
inline constexpr std::uint8_t read_verify = 0x09;
inline constexpr std::uint8_t set_drive_parameters = 0x0c;
inline constexpr std::uint8_t assign_alternate_track = 0x0e;
}  // namespace sasi_opcode

/// No command has it, in SASI or in SCSI.
inline constexpr std::uint8_t reserved_opcode = 0x1f;

/// What the manual of a target lists: all that a driver may send it, and all that it may answer.
struct device_manual {
    /// Targets with one name share their coverage points.
    std::string name;
    scsi::standard bus = scsi::standard::sasi;
    bool wide = false;
    /// Nothing is known of it but its bus. It is a user's RTL, or a stranger in a capture.
    bool generic = false;
    /// By opcode.
    std::map<std::uint8_t, std::string_view> commands{};
    /// On SASI by error code, and on SCSI by key, code and qualifier, a byte each. A generic one
    /// has only the classes of SASI, or the keys of SCSI.
    std::map<std::uint32_t, std::string_view> senses{};
    /// Those of its drive cables, if it has any.
    const verify::rule_table* cable_rules = nullptr;

    bool is_sasi() const { return bus == scsi::standard::sasi; }
};

/// Stands in `senses` for any error that is reported after its command has had GOOD status.
inline constexpr std::uint32_t deferred_error = 1 << 24;

device_manual shugart_1610_manual();
device_manual wren_controller_manual();
device_manual disk_manual(const scsi_disk::detail::drive_data& drive);
device_manual generic_manual(scsi::standard bus, bool wide = false);

}  // namespace platter::detail
