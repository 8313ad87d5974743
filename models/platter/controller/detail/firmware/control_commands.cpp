#include <platter/controller/detail/firmware/firmware.h>

namespace platter::controller::detail {

// §8.2.1, and §8.2.11 for a drive that is still seeking.
outcome firmware::test_unit_ready() {
    if (const sense_code code = disk_.health(); failed(code)) {
        return {code};
    }
    return {disk_.seek_complete() ? sense_code::none : sense_code::seek_in_progress};
}

// §8.2.2
outcome firmware::rezero_unit() {
    return {disk_.with_retries([this] { return disk_.recalibrate(); })};
}

// §8.2.3 and §8.5
outcome firmware::request_sense() {
    constexpr std::uint8_t address_valid = 0x80;
    const auto [code, lba] = ram_.sense;
    bytes sense{static_cast<std::uint8_t>(static_cast<unsigned>(code) |
                                          (failed(code) && lba ? address_valid : 0))};
    const unsigned lun = failed(code) || lba ? ram_.sense_lun : ram_.command.lun();
    append_big_endian(sense, lun << 21 | lba.value_or(0), 3);
    host_.send(scsi::phase::data_in, sense);
    return {};
}

// §8.2.11
outcome firmware::seek() {
    const command_block& command = ram_.command;
    faults_.note_block({command.lun(), command.lba()});
    const sense_code code = disk_.with_retries([&] {
        const sense_code started = disk_.start_seek(disk_.track_of(command.lba()).cylinder);
        return failed(started) || disk_.overlaps_seeks() ? started : disk_.await_drive();
    });
    return failed(code) ? outcome{code, command.lba()} : outcome{};
}

// §8.3.4
outcome firmware::request_logout() {
    error_log& log = disk_.log(ram_.command.lun());
    bytes counts;
    for (const std::uint16_t count :
         {log.non_recoverable, log.recoverable, log.soft_ecc, log.correctable_ecc}) {
        append_big_endian(counts, count, 2);
    }
    host_.send(scsi::phase::data_in, counts);
    log = {};
    return {};
}

}  // namespace platter::controller::detail
