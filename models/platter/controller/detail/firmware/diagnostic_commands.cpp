#include <platter/controller/detail/firmware/firmware.h>

namespace platter::controller::detail {

// §8.3.1. Every bit takes both values, and the last pattern leaves the buffer zeroed.
outcome firmware::ram_diagnostic() {
    cpu_.spend(timing::ram_test);
    for (const int value : {0x55, 0xaa, 0x00}) {
        bytes pattern(buffer_bytes, static_cast<std::uint8_t>(value));
        bytes seen(buffer_bytes);
        cpu_.buffer_bus.write_bytes(0, pattern.data(), pattern.size());
        cpu_.buffer_bus.read_bytes(0, seen.data(), seen.size());
        if (seen != pattern) {
            return {sense_code::ram_error};
        }
    }
    return {};
}

// §8.3.2. Tracks that were set aside on purpose are no fault of the drive.
outcome firmware::drive_diagnostic() {
    for (std::uint32_t lba = 0; lba < disk_.capacity(); lba += disk_.sectors()) {
        const sense_code code = read_block(lba);
        if (failed(code) && code != sense_code::bad_block &&
            code != sense_code::direct_access_to_alternate) {
            return {code, lba};
        }
    }
    return {};
}

// §8.3.3
outcome firmware::controller_diagnostic() {
    cpu_.spend(timing::rom_test);
    unsigned sum = 0;
    for (std::size_t address = 0; address < microprocessor::rom_bytes; ++address) {
        sum += cpu_.read_rom(address);
    }
    if (sum % 256 != 0) {
        return {sense_code::rom_error};
    }
    disk_.run(disk_operation::test_ecc);
    return {cpu_.disk_bus.read(disk_register::syndrome) == known_check()
                ? sense_code::none
                : sense_code::ecc_logic_error};
}

}  // namespace platter::controller::detail
