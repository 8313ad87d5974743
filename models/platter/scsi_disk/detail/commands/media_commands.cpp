#include <platter/scsi/logical_unit.h>
#include <platter/scsi_disk/detail/commands/executor.h>

// The commands that move the heads and blocks.
namespace platter::scsi_disk::detail {

// CDC 77738386 §13.2.3
std::uint32_t executor::block_address() const {
    const std::uint32_t lba = task_->fields().lba();
    if (lba >= unit_.disk.layout().blocks()) {
        fail(sense::lba_out_of_range.at(lba));
    }
    return lba;
}

void executor::rezero_unit() {
    unit_.channel.stop();
    work_offline_until(unit_.heads.seek(unit_.data.reserved_cylinders, 0));
}

void executor::seek() {
    const sector_address place = unit_.disk.layout().locate(block_address());
    unit_.channel.stop();
    work_offline_until(unit_.heads.seek(place.cylinder, place.head));
}

void executor::read() {
    const extent wanted = named_blocks();
    const bool forced = task_->cdb.size() > 6 && flag(1, 3);
    if (forced) {
        unit_.channel.drop(wanted.lba, wanted.count);
    } else if (auto hit = wanted.count > 0 ? unit_.channel.cached(wanted.lba, wanted.count)
                                           : std::nullopt) {
        const std::size_t size = hit->size();
        send(std::move(*hit), size);
        return;
    }
    task_->direction = scsi::phase::data_in;
    transfer_blocks(media_channel::job::read);
}

void executor::write() {
    task_->direction = scsi::phase::data_out;
    transfer_blocks(media_channel::job::write);
    if (task_->cdb[0] != opcode::write_and_verify && !task_->is_linked()) {
        unit_.last_write = {task_->initiator, task_->blocks.end()};
    }
}

void executor::verify() {
    if (flag(1, 1)) {
        compare_blocks();
        return;
    }
    transfer_blocks(media_channel::job::verify);
}

// §13.2.5
extent executor::named_blocks() const {
    const std::uint32_t lba = block_address();
    const std::uint32_t count = task_->fields().blocks();
    if (count > unit_.disk.layout().blocks() - lba) {
        fail(sense::lba_out_of_range.at(unit_.disk.layout().blocks()));
    }
    return {lba, count};
}

// Conner 501-072 chapter 3, Write Caching and Buffer Management
bool executor::await_write() {
    media_channel& channel = unit_.channel;
    const bool plain = task_->cdb[0] != opcode::write_and_verify;
    const bool forced = task_->cdb.size() > 6 && flag(1, 3);
    const bool may_cache = plain && !forced && !task_->is_linked() && follows_write_ &&
                           unit_.modes.cache().writes && !queue_.has_had_tag();
    task_->ends = may_cache ? task::write_end::in_cache : task::write_end::on_medium;
    const auto caches = [&] { return may_cache && !channel.came_late(); };
    const bool parks = plain && task_->may_disconnect() && !task_->is_linked();
    await(never, [&] {
        return !task_->pointers.on_the_bus() &&
               (channel.finished() ||
                (channel.has_all_data() && (caches() || (parks && queue_.has_sequel(*task_)))));
    });
    if (channel.finished() || channel.error()) {
        task_->ends = task::write_end::on_medium;
        channel.count(outcome::uncached_write);
        return false;
    }
    channel.count(caches() ? outcome::cached_write : outcome::coalesced_write);
    channel.promise();
    if (!caches()) {
        task_->state.park();
    }
    unit_.cached_writer = caches() ? std::optional(task_->initiator) : std::nullopt;
    return true;
}

void executor::transfer_blocks(media_channel::job what) {
    const auto [lba, count] = named_blocks();
    if (count == 0) {
        return;
    }
    media_channel& channel = unit_.channel;
    if (joins_ && what == media_channel::job::write) {
        channel.join(count);
    } else if (!channel.start(what, lba, count)) {
        task_->set_disconnects_first(true);
    }
    if (task_->scattered_data_due > now()) {
        work_until(*task_->scattered_data_due);
    }
    task_->state.set_offline(what == media_channel::job::verify);
    task_->path = task_->state.is_offline() ? task::data_path::buffer : task::data_path::channel;
    queue_.coalesce_reads();
    unit_.announce();
    if (what == media_channel::job::write && await_write()) {
        task_->path = task::data_path::buffer;
        return;
    }
    // A write that fails may still have a block on the bus.
    await(never, [&] { return channel.finished() && !task_->pointers.on_the_bus(); });
    task_->path = task::data_path::buffer;
    if (const std::optional<sense_data> error = channel.error()) {
        channel.stop();
        // The error of a cached write that this one had joined is reported as deferred.
        const bool earlier = unit_.cached_writer && error->information < lba;
        fail(earlier ? unit_.hosts.begin_command(task_->initiator).value_or(*error) : *error);
    }
}

void executor::read_capacity() {
    const zoned_layout& layout = unit_.disk.layout();
    const bool partial = flag(8, 0);
    if (!partial && field(2, 4) != 0) {
        fail(sense::invalid_cdb_field);
    }
    const bytes data = scsi::capacity_data(
        partial ? layout.last_block_of_cylinder(block_address()) + 1 : layout.blocks(),
        layout.block_bytes());
    send(data, data.size());
}

}  // namespace platter::scsi_disk::detail
