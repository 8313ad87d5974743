#include <platter/controller/detail/firmware/firmware.h>
#include <platter/scsi/protocol.h>

#include <algorithm>

namespace platter::controller::detail {

firmware::firmware(microprocessor& cpu, host_driver& host, disk_driver& disk,
                   fault_injector& faults, bool cold_start)
    : cpu_(cpu), host_(host), disk_(disk), faults_(faults), skip_power_on_test_(!cold_start) {}

// Tables 8.2 and 8.3. The codes in hex mean nothing in SCSI, or something else.
std::vector<firmware::command_entry> firmware::all_commands() {
    std::vector<command_entry> commands{
        {scsi::opcode::test_unit_ready, "TEST UNIT READY", needs::drive,
         [this] { return test_unit_ready(); }},
        {scsi::opcode::rezero_unit, "REZERO UNIT", needs::drive, [this] { return rezero_unit(); }},
        {scsi::opcode::request_sense, "REQUEST SENSE", needs::nothing,
         [this] { return request_sense(); }},
        {scsi::opcode::format_unit, "FORMAT UNIT", needs::drive, [this] { return format_unit(); }},
        {0x05, "CHECK TRACK", needs::block, [this] { return check_track_format(); }},
        {0x06, "FORMAT TRACK", needs::block, [this] { return format_track(); }},
        {0x07, "FORMAT BAD TRACK", needs::block, [this] { return format_bad_track(); }},
        {scsi::opcode::read_6, "READ", needs::block, [this] { return read(); }},
        {0x09, "READ VERIFY", needs::block, [this] { return read_verify(); }},
        {scsi::opcode::write_6, "WRITE", needs::block, [this] { return write(); }},
        {scsi::opcode::seek_6, "SEEK", needs::block, [this] { return seek(); }},
        {0x0e, "ASSIGN ALTERNATE", needs::block, [this] { return assign_alternate_track(); }},
        {0x0f, "WRITE BUFFER", needs::nothing, [this] { return write_sector_buffer(); }},
        {0x10, "READ BUFFER", needs::nothing, [this] { return read_sector_buffer(); }},
        {0xe0, "RAM TEST", needs::nothing, [this] { return ram_diagnostic(); }},
        {0xe3, "DRIVE TEST", needs::drive, [this] { return drive_diagnostic(); }},
        {0xe4, "CONTROLLER TEST", needs::nothing, [this] { return controller_diagnostic(); }},
        {0xe7, "REQUEST LOGOUT", needs::lun, [this] { return request_logout(); }},
    };
    const std::vector<command_entry> own = own_commands();
    commands.insert(commands.end(), own.begin(), own.end());
    return commands;
}

void firmware::run() {
    commands_ = all_commands();
    // §6.1.5 and §8.3.1: a hardware reset is a power-on, and that tests the RAM.
    cpu_.state.set("RESET");
    const bool skip_test = std::exchange(skip_power_on_test_, false);
    host_.recover_from_reset();
    ram_ = {};
    disk_.reset();
    if (!skip_test) {
        cpu_.state.set("POWER-ON TEST");
        ram_.power_on_error = ram_diagnostic().code;
    }
    for (;;) {
        try {
            traced_sense.set(0);
            for (;;) {
                serve_command();
            }
        } catch (const software_reset&) {
            cpu_.state.set("RESET");
        }
        // §6.1.6. A thread must not wait inside a handler, so this follows it.
        ram_ = {};
        disk_.reset();
        host_.recover_from_reset();
        cpu_.spend(timing::restart);
    }
}

void firmware::serve_command() {
    cpu_.state.set("IDLE");
    host_.await_selection();
    cpu_.state.set("COMMAND");
    cpu_.spend(timing::command_setup);
    ram_.command = {host_.receive(scsi::phase::command, command_block::length)};
    faults_.note_command();
    cpu_.spend(timing::command_decode);

    const outcome result = execute();
    ram_.sense = result;
    ram_.sense_lun = ram_.command.lun();
    ram_.detour.reset();
    traced_sense.set(static_cast<std::uint8_t>(result.code));

    // §8.4
    host_.await_pending_at_most(0);
    cpu_.state.set("STATUS");
    cpu_.spend(timing::completion);
    disk_.deselect();
    host_.send(scsi::phase::status,
               {static_cast<std::uint8_t>(
                   ram_.command.lun() << 5 |
                   (failed(result.code) ? scsi::status::check_condition : scsi::status::good))});
    host_.send(scsi::phase::message_in, {scsi::message::command_complete});
    host_.release_bus();
}

outcome firmware::execute() {
    const command_block& command = ram_.command;
    const auto entry =
        std::find_if(commands_.begin(), commands_.end(),
                     [&](const command_entry& e) { return e.opcode == command.opcode(); });
    if (entry == commands_.end()) {
        return {sense_code::invalid_command};
    }
    cpu_.state.set(entry->name);
    if (failed(ram_.power_on_error) && entry->opcode != scsi::opcode::request_sense) {
        return {std::exchange(ram_.power_on_error, sense_code::none)};
    }
    const auto lba =
        entry->requirement == needs::block ? std::optional(command.lba()) : std::nullopt;
    if (entry->requirement != needs::nothing && command.lun() >= disk_.units()) {
        return {sense_code::invalid_command, lba};
    }
    disk_.take(command);
    if (lba && *lba >= disk_.capacity()) {
        return {sense_code::illegal_block_address, lba};
    }
    if (entry->requirement >= needs::drive) {
        disk_.select();
    }
    return entry->perform();
}

}  // namespace platter::controller::detail
