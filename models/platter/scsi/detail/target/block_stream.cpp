#include <platter/scsi/detail/target/block_stream.h>

namespace platter::scsi::detail {

block_stream::block_stream(target_device& device, bus_link& link,
                           std::function<bool(const io_process&)> should_leave)
    : device_(device), link_(link), should_leave_(std::move(should_leave)) {
    device.events().add_work([this] { go_on(); });
    link.on_burst_end = [this] { device_.events().change([this] { end_block(); }); };
}

block_stream::stop block_stream::run(io_process& which, const target_pace& pace,
                                     bool heeds_attention) {
    process_ = &which;
    pace_ = pace;
    heeds_attention_ = heeds_attention;
    block_bytes_ = device_.block_bytes();
    why_ = stop::between_blocks;
    begin_block();
    try {
        link_.await(never, [this] { return process_ == nullptr; });
    } catch (const bus_was_reset&) {
        process_ = nullptr;
        throw;
    }
    return why_;
}

void block_stream::begin_block() {
    process_->pointers.begin_move();
    block_ = device_.next_block();
    link_.begin_burst(process_->direction, block_, block_bytes_, pace_);
}

void block_stream::end_block() {
    const bool sound = link_.end_burst(process_->direction, block_, block_bytes_);
    if (!sound || (heeds_attention_ && link_.port().attention())) {
        why_ = sound ? stop::attention : stop::bad_parity;
        process_ = nullptr;
        return;
    }
    process_->pointers.advance(block_bytes_);
    process_->pointers.end_move();
    device_.advance();
}

void block_stream::go_on() {
    if (process_ == nullptr || process_->pointers.on_the_bus()) {
        return;
    }
    const bool plain = !process_->status && process_->uses_channel() && !link_.has_faults();
    if (plain && device_.has_block()) {
        begin_block();
    } else if (!plain || should_leave_(*process_)) {
        process_ = nullptr;
    }
}

}  // namespace platter::scsi::detail
