#include <platter/controller/detail/firmware/command_block.h>

namespace platter::controller::detail {

std::string_view to_string(sense_code code) {
    switch (code) {
        case sense_code::none: return "no error";
        case sense_code::no_index: return "no index";
        case sense_code::no_seek_complete: return "no seek complete";
        case sense_code::drive_fault: return "drive fault";
        case sense_code::drive_not_ready: return "drive not ready";
        case sense_code::no_track0: return "no track 0";
        case sense_code::seek_in_progress: return "seek in progress";
        case sense_code::id_crc_error: return "ID CRC error";
        case sense_code::uncorrectable_data: return "uncorrectable data error";
        case sense_code::id_mark_not_found: return "ID address mark not found";
        case sense_code::record_not_found: return "record not found";
        case sense_code::seek_error: return "seek error";
        case sense_code::correctable_data: return "correctable data error";
        case sense_code::bad_block: return "bad block";
        case sense_code::format_error: return "format error";
        case sense_code::direct_access_to_alternate: return "direct access to an alternate track";
        case sense_code::alternate_already_assigned: return "alternate track already assigned";
        case sense_code::alternate_not_formatted: return "alternate track not formatted as one";
        case sense_code::alternate_is_itself: return "track assigned as its own alternate";
        case sense_code::invalid_command: return "invalid command";
        case sense_code::illegal_block_address: return "illegal block address";
        case sense_code::illegal_parameter: return "illegal parameter";
        case sense_code::ram_error: return "RAM error";
        case sense_code::rom_error: return "EPROM checksum error";
        case sense_code::ecc_logic_error: return "ECC diagnostic error";
    }
    return "unknown";
}

}  // namespace platter::controller::detail
