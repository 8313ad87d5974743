#include <platter/controller/detail/wren/wren_firmware.h>
#include <platter/wren/detail/defect_log.h>

namespace platter::controller::detail {

std::vector<firmware::command_entry> wren_firmware::own_commands() {
    return {{0x0c, "SET PARAMETERS", needs::nothing, [this] { return ignore_drive_parameters(); }},
            {0xe8, "READ DEFECT LOG", needs::drive, [this] { return read_defect_log(); }}};
}

// The controller knows its drives, but a driver written for a 1610-3 sends this first.
outcome wren_firmware::ignore_drive_parameters() {
    host_.receive(scsi::phase::data_out, 8);
    return {};
}

sense_code wren_firmware::fetch_defect_log() {
    const media::track_address track{drives_.geometry().log_cylinder(), 0};
    if (const sense_code code = drives_.position(track); failed(code)) {
        return code;
    }
    cpu_.state.set("READ DEFECT LOG");
    cpu_.spend(timing::sector_setup);
    drives_.set_id({track});
    cpu_.disk_bus.write(disk_register::buffer_address, ram_.sector_address);
    const disk_result result = drives_.run(disk_operation::read_sector, disk_option::defect_log);
    return result == disk_result::other_track ? sense_code::seek_error : drives_.judge(result);
}

// CDC 77711078 §8.1. Byte 4 of the command is N, the sectors of a track; 0 means our own.
outcome wren_firmware::read_defect_log() {
    namespace defect_log = wren::detail::defect_log;
    ram_.sector_address = 0;
    if (const sense_code code = drives_.with_retries([this] { return fetch_defect_log(); });
        failed(code)) {
        return {code};
    }
    bytes sector(defect_log::format.sector_bytes);
    cpu_.buffer_bus.read_bytes(ram_.sector_address, sector.data(), sector.size());
    const auto entries = defect_log::decode(sector);
    if (!entries) {
        return {sense_code::format_error};
    }

    const unsigned sectors = ram_.command.cdb[4] == 0 ? drives_.sectors() : ram_.command.cdb[4];
    bytes list;
    append_big_endian(list, static_cast<std::uint32_t>(entries->size()), 2);
    append_big_endian(list, sectors, 2);
    for (const defect_log::entry& spot : *entries) {
        append_big_endian(list, spot.track.cylinder, 2);
        append_big_endian(list, spot.track.head, 1);
        append_big_endian(list, spot.position, 1);
        append_big_endian(list, spot.sector(sectors), 1);
        append_big_endian(
            list, drives_.first_block_of(spot.track.cylinder) + spot.track.head * drives_.sectors(),
            3);
    }
    cpu_.buffer_bus.write_bytes(ram_.sector_address, list.data(), list.size());
    host_.queue(scsi::phase::data_in, ram_.sector_address, list.size());
    return {};
}

}  // namespace platter::controller::detail
