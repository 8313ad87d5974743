#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/executor.h>

// The commands that move the heads and blocks.
namespace platter::scsi_disk::detail {

// CDC 77738386 §13.2.3
std::uint32_t executor::block_address() const {
    const std::uint32_t lba = task_->cdb.size() == 6 ? field(1, 3) & 0x1f'ffff : field(2, 4);
    if (lba >= unit_.disk.layout().blocks()) {
        fail(cause::lba_out_of_range.at(lba));
    }
    return lba;
}

void executor::rezero_unit() {
    unit_.channel.stop();
    work_offline_until(unit_.heads.seek(0, 0));
}

void executor::seek() {
    const sector_address place = unit_.disk.layout().locate(block_address());
    unit_.channel.stop();
    work_offline_until(unit_.heads.seek(place.cylinder, place.head));
}

void executor::read() {
    task_->direction = scsi::phase::data_in;
    transfer_blocks(media_channel::job::read);
}

void executor::write() {
    task_->direction = scsi::phase::data_out;
    transfer_blocks(media_channel::job::write);
}

void executor::verify() {
    transfer_blocks(media_channel::job::verify);
}

// §13.2.5
void executor::transfer_blocks(media_channel::job what) {
    const std::uint32_t lba = block_address();
    const std::uint32_t count =
        task_->cdb.size() == 6 ? (field(4, 1) + 255) % 256 + 1 : field(7, 2);
    if (count > unit_.disk.layout().blocks() - lba) {
        fail(cause::lba_out_of_range.at(unit_.disk.layout().blocks()));
    }
    if (count == 0) {
        return;
    }
    media_channel& channel = unit_.channel;
    channel.start(what, lba, count);
    task_->lengthy = what == media_channel::job::verify;
    task_->uses_channel = !task_->lengthy;
    // A write that fails may still have a block on the bus.
    await(never, [&] { return channel.finished() && !task_->on_the_bus; });
    task_->uses_channel = false;
    if (const std::optional<sense> error = channel.error()) {
        channel.stop();
        fail(*error);
    }
}

void executor::read_capacity() {
    const zoned_layout& layout = unit_.disk.layout();
    const bool partial = flag(8, 0);
    if (!partial && field(2, 4) != 0) {
        fail(cause::invalid_cdb_field);
    }
    bytes data;
    append_big_endian(
        data, partial ? layout.last_block_of_cylinder(block_address()) : layout.blocks() - 1, 4);
    append_big_endian(data, layout.block_bytes(), 4);
    send(data, data.size());
}

}  // namespace platter::scsi_disk::detail
