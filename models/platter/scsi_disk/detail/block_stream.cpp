#include <platter/scsi_disk/detail/block_stream.h>

namespace platter::scsi_disk::detail {

block_stream::block_stream(unit& parts, bus_link& link,
                           std::function<bool(const task&)> should_leave)
    : unit_(parts), link_(link), should_leave_(std::move(should_leave)) {
    parts.after_channel = [this] { go_on(); };
    link.on_burst_end = [this] { unit_.events.change([this] { end_block(); }); };
}

block_stream::stop block_stream::run(task& which, const target_pace& pace, bool heeds_attention) {
    task_ = &which;
    pace_ = pace;
    heeds_attention_ = heeds_attention;
    block_bytes_ = unit_.disk.layout().block_bytes();
    why_ = stop::between_blocks;
    begin_block();
    try {
        link_.await(never, [this] { return task_ == nullptr; });
    } catch (const bus_was_reset&) {
        task_ = nullptr;
        throw;
    }
    return why_;
}

void block_stream::begin_block() {
    task_->on_the_bus = true;
    block_ = unit_.channel.next_block();
    link_.begin_burst(task_->direction, block_, block_bytes_, pace_);
}

void block_stream::end_block() {
    const bool sound = link_.end_burst(task_->direction, block_, block_bytes_);
    if (!sound || (heeds_attention_ && link_.port().attention())) {
        why_ = sound ? stop::attention : stop::bad_parity;
        task_ = nullptr;
        return;
    }
    task_->moved += block_bytes_;
    task_->on_the_bus = false;
    unit_.channel.advance();
}

void block_stream::go_on() {
    if (task_ == nullptr || task_->on_the_bus) {
        return;
    }
    const bool plain = !task_->status && task_->uses_channel && !link_.has_faults();
    if (plain && unit_.channel.ready() > 0) {
        begin_block();
    } else if (!plain || should_leave_(*task_)) {
        task_ = nullptr;
    }
}

}  // namespace platter::scsi_disk::detail
