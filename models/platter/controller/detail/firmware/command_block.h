#pragma once

#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/timing.h>

#include <optional>

namespace platter::controller::detail {

using namespace platter::detail;

/// Shugart ES 030467-0 §8.5: the class in bits 6 to 4, and the error in bits 3 to 0.
enum class sense_code : std::uint8_t {
    none = 0x00,
    no_index = 0x01,
    no_seek_complete = 0x02,
    drive_fault = 0x03,
    drive_not_ready = 0x04,
    no_track0 = 0x06,
    seek_in_progress = 0x08,
    id_crc_error = 0x10,
    uncorrectable_data = 0x11,
    id_mark_not_found = 0x12,
    record_not_found = 0x14,
    seek_error = 0x15,
    correctable_data = 0x18,
    bad_block = 0x19,
    format_error = 0x1a,
    direct_access_to_alternate = 0x1c,
    alternate_already_assigned = 0x1d,
    alternate_not_formatted = 0x1e,
    alternate_is_itself = 0x1f,
    invalid_command = 0x20,
    illegal_block_address = 0x21,
    illegal_parameter = 0x22,
    ram_error = 0x30,
    rom_error = 0x31,
    ecc_logic_error = 0x32,
};

std::string_view to_string(sense_code code);

constexpr bool failed(sense_code code) {
    return code != sense_code::none;
}

/// How a command ended, and at which block if it had one.
struct outcome {
    sense_code code = sense_code::none;
    std::optional<std::uint32_t> lba{};
};

/// §8.1 and its control byte.
struct command_block {
    static constexpr std::size_t length = 6;
    static constexpr std::uint32_t lba_mask = 0x1f'ffff;

    bytes cdb;

    std::uint8_t opcode() const { return cdb[0]; }
    unsigned lun() const { return cdb[1] >> 5; }
    std::uint32_t lba() const { return big_endian(&cdb[1], 3) & lba_mask; }
    unsigned blocks() const { return cdb[4] == 0 ? 256 : cdb[4]; }
    unsigned interleave() const { return cdb[4]; }

    bool retries_disabled() const { return (cdb[5] & 0x80) != 0; }
    bool corrects_without_reread() const { return (cdb[5] & 0x40) != 0; }
    bool fills_from_buffer() const { return (cdb[5] & 0x20) != 0; }
    bool leaves_servo_gap() const { return (cdb[5] & 0x10) != 0; }

    duration step_period() const {
        switch (cdb[5] & 0x0f) {
            case 4: return 200us;
            case 5: return 70us;
            case 6:
            case 7:
            case 8: return 40us;
            default: return timing::slow_step;
        }
    }
};

/// §8.2.12, with the defaults of Table 8.2.12.3.
struct drive_parameters {
    unsigned cylinders = 153;
    unsigned heads = 4;
    unsigned reduce_write_current_cylinder = 128;
    unsigned precompensation_cylinder = 64;
    unsigned longest_burst = 8;
};

/// §8.3.4, in the order of Table 8.3.4.2.
struct error_log {
    std::uint16_t non_recoverable = 0;
    std::uint16_t recoverable = 0;
    std::uint16_t soft_ecc = 0;
    std::uint16_t correctable_ecc = 0;

    static void count(std::uint16_t& counter) {
        counter = counter == 0xffff ? counter : static_cast<std::uint16_t>(counter + 1);
    }
};

}  // namespace platter::controller::detail
