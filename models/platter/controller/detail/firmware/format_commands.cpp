#include <platter/controller/detail/firmware/firmware.h>

namespace platter::controller::detail {

// §8.2.4
outcome firmware::format_unit() {
    return format_tracks(0, disk_.first_block_of(disk_.extent().alternate_end), track_kind::good);
}

// §8.2.6
outcome firmware::format_track() {
    const std::uint32_t first = track_start(ram_.command.lba());
    return format_tracks(first, first + disk_.sectors(), track_kind::good);
}

// §8.2.7
outcome firmware::format_bad_track() {
    const std::uint32_t first = track_start(ram_.command.lba());
    return format_tracks(first, first + disk_.sectors(), track_kind::bad);
}

// §8.2.3: the sense data names the track that failed, or else the next track.
outcome firmware::format_tracks(std::uint32_t from, std::uint32_t to, track_kind kind) {
    if (const sense_code code = prepare_to_format(); failed(code)) {
        return {code, from};
    }
    for (std::uint32_t lba = from; lba < to; lba += disk_.sectors()) {
        if (const sense_code code = lay_track(lba, disk_.track_of(lba), kind); failed(code)) {
            return {code, lba};
        }
    }
    return {sense_code::none, std::min(to, disk_.capacity())};
}

// §7.4
sense_code firmware::prepare_to_format() {
    if (ram_.command.interleave() >= disk_.sectors()) {
        return sense_code::illegal_parameter;
    }
    std::uint32_t slot = disk_register::sector_order;
    for (const unsigned sector : interleave_order(disk_.sectors(), ram_.command.interleave())) {
        cpu_.disk_bus.write(slot++, sector);
    }
    return rezero_unit().code;
}

sense_code firmware::lay_track(std::uint32_t lba, const media::track_address& named,
                               track_kind kind) {
    const command_block& command = ram_.command;
    for (unsigned sector = 0; sector < disk_.sectors(); ++sector) {
        faults_.note_block({command.lun(), lba + sector});
    }
    return disk_.with_retries([&] {
        if (const sense_code code = disk_.position_to_format(disk_.track_of(lba)); failed(code)) {
            return code;
        }
        cpu_.state.set("FORMAT TRACK");
        cpu_.spend(timing::sector_setup);
        disk_.set_id({named, kind});
        cpu_.disk_bus.write(disk_register::buffer_address, ram_.sector_address);
        return disk_.judge(
            disk_.run(disk_operation::format_track,
                      (command.leaves_servo_gap() ? disk_option::servo_gap : 0) |
                          (command.fills_from_buffer() ? disk_option::fill_from_buffer : 0) |
                          (kind == track_kind::bad ? disk_option::ids_only : 0)));
    });
}

// §8.2.5. It is never retried.
outcome firmware::check_track_format() {
    const std::uint32_t first = track_start(ram_.command.lba());
    if (ram_.command.interleave() >= disk_.sectors()) {
        return {sense_code::illegal_parameter, first};
    }
    faults_.note_block({ram_.command.lun(), ram_.command.lba()});
    const sense_code code = on_track(
        disk_.track_of(first), [this](const sector_id& expected) { return compare_ids(expected); });
    switch (code) {
        case sense_code::none: return {code, first + disk_.sectors()};
        case sense_code::id_crc_error:
        case sense_code::id_mark_not_found:
        case sense_code::record_not_found: return {sense_code::format_error, first};
        default: return {code, first};
    }
}

disk_result firmware::compare_ids(const sector_id& expected) {
    cpu_.state.set("CHECK TRACK");
    disk_.set_id(expected);
    disk_result result = disk_.run(disk_operation::await_index);
    std::vector<unsigned> order = interleave_order(disk_.sectors(), ram_.command.interleave());
    // The first must come round again, or the track has more sectors than it should.
    order.push_back(order.front());
    bool first = true;
    for (const unsigned sector : order) {
        result = result == disk_result::done ? disk_.run(disk_operation::read_id) : result;
        if (result != disk_result::done) {
            break;
        }
        const sector_id found = disk_.found_id();
        if (found.track != expected.track || found.kind != expected.kind) {
            return first ? disk_result::other_track : disk_result::bad_id;
        }
        result = found.sector == sector ? result : disk_result::no_such_sector;
        first = false;
    }
    return result;
}

// §8.2.14
outcome firmware::assign_alternate_track() {
    const std::uint32_t defective = track_start(ram_.command.lba());
    const bytes address = host_.receive(scsi::phase::data_out, 3);
    const std::uint32_t given = big_endian(address.data(), 3) & command_block::lba_mask;
    const std::uint32_t alternate = track_start(given);
    if (given < disk_.first_block_of(disk_.extent().alternate_begin) ||
        given >= disk_.first_block_of(disk_.extent().alternate_end)) {
        return {sense_code::illegal_block_address, given};
    }
    if (alternate == defective) {
        return {sense_code::alternate_is_itself, defective};
    }
    track_kind kind = track_kind::good;
    sense_code code = prepare_to_format();
    code = failed(code) ? code : read_track_kind(defective, kind);
    if (failed(code) || kind == track_kind::alternate) {
        return {failed(code) ? code : sense_code::direct_access_to_alternate, defective};
    }
    code = read_track_kind(alternate, kind);
    if (failed(code) || kind != track_kind::good) {
        return {failed(code) ? code : sense_code::alternate_already_assigned, alternate};
    }
    // The alternate comes first, so that no track ever points to one that is not there.
    code = lay_track(alternate, disk_.track_of(defective), track_kind::alternate);
    if (failed(code)) {
        return {code, alternate};
    }
    code = lay_track(defective, disk_.track_of(alternate), track_kind::replaced);
    return {code, failed(code) ? defective : defective + disk_.sectors()};
}

// A track with no ID that can be read has no flags, and counts as good.
sense_code firmware::read_track_kind(std::uint32_t lba, track_kind& kind) {
    return disk_.with_retries([&] {
        if (const sense_code code = disk_.position(disk_.track_of(lba)); failed(code)) {
            return code;
        }
        disk_result result = disk_result::bad_id;
        for (unsigned id = 0; id < disk_.sectors() && result == disk_result::bad_id; ++id) {
            result = disk_.run(disk_operation::read_id);
        }
        const sector_id found = disk_.found_id();
        kind = result == disk_result::done ? found.kind : track_kind::good;
        const bool astray =
            result == disk_result::done && shows_wrong_track(found, disk_.track_of(lba));
        return astray ? sense_code::seek_error : disk_.health();
    });
}

}  // namespace platter::controller::detail
