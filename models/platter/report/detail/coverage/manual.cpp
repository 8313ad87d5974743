#include <platter/controller/detail/firmware/command_block.h>
#include <platter/report/detail/coverage/manual.h>
#include <platter/scsi/detail/protocol/messages.h>
#include <platter/scsi/protocol.h>
#include <platter/scsi_disk/detail/model/drive_data.h>
#include <platter/st506/profile.h>
#include <platter/wren/profile.h>

namespace platter::detail {
namespace {

void list_commands(device_manual& manual, const bytes& opcodes) {
    for (const std::uint8_t opcode : opcodes) {
        manual.commands[opcode] = scsi::command_name(opcode);
    }
}

void list_senses(device_manual& manual, const std::vector<scsi::sense_data>& causes) {
    for (const auto& cause : causes) {
        manual.senses[cause.key << 16U | cause.code << 8U | cause.qualifier] = cause.text;
    }
}

}  // namespace

// Shugart ES 030467-0 Tables 8.2 and 8.3, and §8.5.
device_manual shugart_1610_manual() {
    device_manual manual{"shugart-1610-3"};
    manual.commands = {{0x00, "TEST UNIT READY"},
                       {0x01, "REZERO UNIT"},
                       {0x03, "REQUEST SENSE"},
                       {0x04, "FORMAT UNIT"},
                       {0x05, "CHECK TRACK FORMAT"},
                       {0x06, "FORMAT TRACK"},
                       {0x07, "FORMAT BAD TRACK"},
                       {0x08, "READ"},
                       {0x09, "READ VERIFY"},
                       {0x0a, "WRITE"},
                       {0x0b, "SEEK"},
                       {0x0c, "SET DRIVE PARAMETERS"},
                       {0x0d, "READ ECC BURST ERROR LENGTH"},
                       {0x0e, "ASSIGN ALTERNATE TRACK"},
                       {0x0f, "WRITE SECTOR BUFFER"},
                       {0x10, "READ SECTOR BUFFER"},
                       {0xe0, "RAM DIAGNOSTIC"},
                       {0xe3, "DRIVE DIAGNOSTIC"},
                       {0xe4, "CONTROLLER DIAGNOSTIC"},
                       {0xe7, "REQUEST LOGOUT"}};
    for (const std::uint8_t code : from_hex(
             "00 01 02 03 04 06 08  10 11 12 14 15 18 19 1a 1c 1d 1e 1f  20 21 22  30 31 32")) {
        manual.senses[code] = to_string(static_cast<controller::detail::sense_code>(code));
    }
    manual.cable_rules = &st506::rules();
    return manual;
}

// It is our own design, with a CRC where the 1610-3 has an ECC.
device_manual wren_controller_manual() {
    device_manual manual = shugart_1610_manual();
    manual.name = "wren-controller";
    manual.commands.erase(0x0d);
    manual.commands[0xe8] = "READ DEFECT LOG";
    manual.senses.erase(0x18);
    manual.cable_rules = &wren::rules();
    return manual;
}

// The chapters on sense were not at hand for either drive, so these are the codes of their pages.
device_manual disk_manual(const scsi_disk::detail::drive_data& drive) {
    const bool is_conner =
        drive.name == "cfp2105s" || drive.name == "cfp2105w" || drive.name == "cfp2105e";
    device_manual manual{is_conner ? "cfp2105" : drive.name, drive.firmware.follows, drive.wide};
    for (const auto& command : drive.commands) {
        list_commands(manual, {command.first});
    }
    list_senses(manual, {scsi::sense_data{}});
    list_senses(manual, drive.firmware.senses());
    if (drive.firmware.has_cache) {
        manual.senses[deferred_error] = "deferred error";
    }
    return manual;
}

device_manual generic_manual(scsi::standard bus, bool wide) {
    using namespace scsi::opcode;
    constexpr std::array titles{"sasi-disk", "scsi1-disk", "scsi2-disk"};
    device_manual manual{titles[static_cast<std::size_t>(bus)], bus, wide, true};
    list_commands(manual, {test_unit_ready, rezero_unit, request_sense, format_unit, read_6,
                           write_6, seek_6});
    if (manual.is_sasi()) {
        manual.senses = {{0x00, "no error, or the drive's"},
                         {0x10, "controller error"},
                         {0x20, "command error"},
                         {0x30, "miscellaneous error"}};
        return manual;
    }
    list_commands(manual, {reassign_blocks, inquiry, mode_select_6, reserve, release, mode_sense_6,
                           start_stop_unit, receive_diagnostic_results, send_diagnostic,
                           read_capacity, read_10, write_10, seek_10, scsi::opcode::verify,
                           read_defect_data, write_buffer, read_buffer});
    manual.senses = {{scsi::sense_key::no_sense << 16, "no sense"},
                     {scsi::sense_key::recovered_error << 16, "recovered error"},
                     {scsi::sense_key::not_ready << 16, "not ready"},
                     {scsi::sense_key::medium_error << 16, "medium error"},
                     {scsi::sense_key::hardware_error << 16, "hardware error"},
                     {scsi::sense_key::illegal_request << 16, "illegal request"},
                     {scsi::sense_key::unit_attention << 16, "unit attention"},
                     {scsi::sense_key::aborted_command << 16, "aborted command"}};
    return manual;
}

}  // namespace platter::detail
