#pragma once

#include <platter/base/bytes.h>
#include <platter/core/conditions.h>
#include <platter/hda/mechanics.h>
#include <platter/media/geometry.h>

#include <map>

namespace platter::scsi_disk::detail {

inline constexpr unsigned smallest_block = 256;
inline constexpr unsigned largest_block = 2048;

struct zone {
    unsigned cylinders = 0;
    /// Unformatted.
    unsigned track_bytes = 0;
};

/// With its two header bytes.
struct mode_page {
    bytes defaults;
    bytes changeable;
};

/// The firmware's work before each step of a connection, and the pace of its handshakes.
struct bus_timing {
    time_range selection_response;
    time_range select_to_command;
    time_range select_to_message;
    time_range message_to_command;
    time_range seventh_command_byte;
    time_range decode;
    time_range to_data;
    time_range to_message;
    time_range to_status;
    time_range status_to_message;
    time_range to_bus_free;
    time_range reselect_to_identify;
    time_range req_release;
    time_range command_byte;
    time_range parameter_byte;
    time_range media_byte;
    duration byte_period{};
};

struct drive_data {
    std::string name;
    /// Holds the drive to the checker's scsi.wren_iv_* rules.
    bool wren_iv_rules = false;

    media::geometry size;
    hda::mechanics mechanics;
    /// From the outer edge.
    std::vector<zone> zones;
    /// The ID, check bytes and gaps of a sector.
    unsigned sector_overhead = 0;
    duration head_switch{};
    duration format_per_track{};
    duration self_test{};
    unsigned buffer_bytes = 0;
    /// It disconnects rather than wait longer than this for the medium.
    duration patience{};

    /// In rising order.
    bytes sync_factors;
    unsigned sync_offset = 0;
    bus_timing timing;

    bytes inquiry;
    /// By opcode: the bits of the CDB that may be set.
    std::map<std::uint8_t, bytes> commands;
    std::map<std::uint8_t, mode_page> pages;
};

/// Six bytes, or ten in group 1: CDC 77738386 §13.2.1.
constexpr std::size_t cdb_length(std::uint8_t opcode) {
    return opcode >> 5 == 1 ? 10 : 6;
}

}  // namespace platter::scsi_disk::detail
