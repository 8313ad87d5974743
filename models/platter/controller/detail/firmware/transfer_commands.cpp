#include <platter/controller/detail/firmware/firmware.h>

namespace platter::controller::detail {

// §8.2.8 and §8.2.9. A sector goes to the host only once it is known to be good, and the next is
// read only when a slot of the buffer is free; so a slow host costs revolutions.
outcome firmware::read_blocks(bool to_host) {
    for (unsigned done = 0; done < ram_.command.blocks(); ++done) {
        const std::uint32_t lba = ram_.command.lba() + done;
        if (lba >= disk_.capacity()) {
            return {sense_code::illegal_block_address, lba};
        }
        cpu_.state.set("WAIT FOR HOST");
        host_.await_pending_at_most(slots() - 1);
        ram_.sector_address = slot_address(done);
        if (const sense_code code = read_block(lba); failed(code)) {
            return {code, lba};
        }
        if (to_host) {
            host_.queue(scsi::phase::data_in, ram_.sector_address, disk_.sector_bytes());
        }
    }
    cpu_.state.set("WAIT FOR HOST");
    return {};
}

// §8.2.10
outcome firmware::write() {
    const std::uint32_t first = ram_.command.lba();
    const unsigned blocks = std::min(ram_.command.blocks(), disk_.capacity() - first);
    if (const sense_code code = disk_.with_retries([this] { return disk_.health(); });
        failed(code)) {
        return {code, first};
    }
    unsigned requested = 0;
    for (unsigned done = 0; done < blocks; ++done) {
        for (; requested < std::min(blocks, done + slots()); ++requested) {
            host_.queue(scsi::phase::data_out, slot_address(requested), disk_.sector_bytes());
        }
        cpu_.state.set("WAIT FOR HOST");
        host_.await_pending_at_most(requested - done - 1);
        ram_.sector_address = slot_address(done);
        if (const sense_code code = transfer_block(disk_operation::write_sector, first + done);
            failed(code)) {
            return {code, first + done};
        }
    }
    if (blocks < ram_.command.blocks()) {
        return {sense_code::illegal_block_address, first + blocks};
    }
    return {};
}

// §8.2.15
outcome firmware::write_sector_buffer() {
    ram_.sector_address = 0;
    host_.queue(scsi::phase::data_out, ram_.sector_address, disk_.sector_bytes());
    return {};
}

// §8.2.16
outcome firmware::read_sector_buffer() {
    host_.queue(scsi::phase::data_in, ram_.sector_address, disk_.sector_bytes());
    return {};
}

sense_code firmware::read_block(std::uint32_t lba) {
    const sense_code code = transfer_block(disk_operation::read_sector, lba);
    return code == sense_code::uncorrectable_data ? correct_block() : code;
}

sense_code firmware::transfer_block(disk_operation operation, std::uint32_t lba) {
    const block_address block{ram_.command.lun(), lba};
    faults_.note_block(block);
    return disk_.with_retries([&] {
        return on_track(disk_.track_of(lba), [&](sector_id id) {
            cpu_.state.set(operation == disk_operation::read_sector ? "READ SECTOR"
                                                                    : "WRITE SECTOR");
            cpu_.spend(timing::sector_setup);
            id.sector = lba % disk_.sectors();
            disk_.set_id(id);
            cpu_.disk_bus.write(disk_register::buffer_address, ram_.sector_address);
            const disk_result result = disk_.run(operation);
            if (result != disk_result::other_track) {
                faults_.note_attempt(block, operation == disk_operation::write_sector);
            }
            return result;
        });
    });
}

// §7.5. Does `work` on a track, or on its alternate if the IDs say that it was replaced. `work` is
// given the ID to expect, and returns other_track if it meets another.
sense_code firmware::on_track(const media::track_address& home,
                              const std::function<disk_result(const sector_id&)>& work) {
    if (!ram_.detour || ram_.detour->first != home) {
        if (const sense_code code = disk_.position(home); failed(code)) {
            return code;
        }
        const disk_result result = work({home, track_kind::good});
        if (result != disk_result::other_track) {
            return disk_.judge(result);
        }
        const sector_id found = disk_.found_id();
        if (found.kind == track_kind::alternate) {
            return sense_code::direct_access_to_alternate;
        }
        if (found.kind != track_kind::replaced) {
            return found.track == home ? sense_code::bad_block : sense_code::seek_error;
        }
        ram_.detour = {home, found.track};
    }

    const media::track_address alternate = ram_.detour->second;
    sense_code code = sense_code::alternate_not_formatted;
    if (alternate.cylinder < disk_.extent().alternate_end) {
        code = disk_.position(alternate);
    }
    if (!failed(code)) {
        const disk_result result = work({home, track_kind::alternate});
        code = disk_.judge(result);
        if (result == disk_result::other_track || code == sense_code::id_mark_not_found) {
            const bool astray = shows_wrong_track(disk_.found_id(), alternate);
            code = astray ? sense_code::seek_error : sense_code::alternate_not_formatted;
        }
    }
    if (failed(code)) {
        ram_.detour.reset();
    }
    return code;
}

}  // namespace platter::controller::detail
