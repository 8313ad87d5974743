#include <platter/controller/detail/shugart/shugart_firmware.h>

namespace platter::controller::detail {

std::vector<firmware::command_entry> shugart_firmware::own_commands() {
    return {{0x0c, "SET PARAMETERS", needs::nothing, [this] { return set_drive_parameters(); }},
            {0x0d, "READ ECC BURST", needs::nothing, [this] { return read_ecc_burst_length(); }}};
}

// §8.2.12, within the limits of §7.1.
outcome shugart_firmware::set_drive_parameters() {
    const bytes block = host_.receive(scsi::phase::data_out, 8);
    const drive_parameters given{big_endian(block.data(), 2), block[2], big_endian(&block[3], 2),
                                 big_endian(&block[5], 2),
                                 std::min<unsigned>(block[7], format_.correctable_bits)};
    if (given.cylinders < 1 || given.cylinders > 2048 || given.heads < 1 || given.heads > 8) {
        return {sense_code::illegal_parameter};
    }
    drives_.parameters = given;
    return {};
}

// §8.2.13
outcome shugart_firmware::read_ecc_burst_length() {
    host_.send(scsi::phase::data_in, {ram_.burst_length});
    return {};
}

// Bits 7 and 6 of the control byte.
sense_code shugart_firmware::correct_block() {
    cpu_.state.set("ECC CORRECTION");
    cpu_.spend(timing::ecc_correction);
    const auto burst = format_.locate_error(cpu_.disk_bus.read(disk_register::syndrome),
                                            drives_.parameters.longest_burst);
    if (!burst) {
        return sense_code::uncorrectable_data;
    }
    bytes sector(format_.sector_bytes);
    cpu_.buffer_bus.read_bytes(ram_.sector_address, sector.data(), sector.size());
    burst->flip(sector.data(), sector.size());
    cpu_.buffer_bus.write_bytes(ram_.sector_address, sector.data(), sector.size());
    ram_.burst_length = static_cast<std::uint8_t>(burst->length);
    error_log::count(drives_.log(ram_.command.lun()).correctable_ecc);
    const bool reported = ram_.command.retries_disabled() || ram_.command.corrects_without_reread();
    return reported ? sense_code::correctable_data : sense_code::none;
}

}  // namespace platter::controller::detail
