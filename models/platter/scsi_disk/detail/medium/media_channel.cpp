#include <platter/scsi_disk/detail/medium/media_channel.h>

namespace platter::scsi_disk::detail {

media_channel::media_channel(const drive_data& data, medium& disk, mechanism& heads,
                             const mode_pages& modes, fault_injector& faults, coordinator& events)
    : data_(data),
      disk_(disk),
      heads_(heads),
      modes_(modes),
      faults_(faults),
      events_(events),
      buffer_(data.buffer_bytes),
      plan_(data.look_ahead_plan),
      segments_(plan_.segments) {}

std::uint8_t* media_channel::slot_in(std::size_t index, std::uint32_t lba) {
    return &buffer_[index * plan_.segment_bytes +
                    std::size_t{lba % capacity_} * disk_.layout().block_bytes()];
}

bool media_channel::start(job what, std::uint32_t lba, std::uint32_t count) {
    capacity_ = plan_.segment_bytes / disk_.layout().block_bytes();
    bool hit = true;
    const bool ahead = what == job::read && (modes_.read_ahead() || modes_.cache().reads);
    if (data_.firmware.has_cache && what == job::read) {
        hit = plan_read(lba, count);
    } else if (data_.firmware.has_cache) {
        plan_write(lba, what == job::write ? count : 0);
    } else if (ahead && reusable_ && lba >= oldest_ && lba <= medium_) {
        this->count(lba + count <= medium_ ? outcome::full_hit : outcome::partial_hit);
    } else {
        if (what == job::read) {
            this->count(outcome::read_miss);
            hit = false;
        }
        stop();
        medium_ = oldest_ = lba;
        ahead_end_ = disk_.layout().blocks();
    }
    promised_ = 0;
    job_ = what;
    late_ = false;
    first_ = bus_ = lba;
    end_ = lba + count;
    threshold_ = capacity_ * modes_.reconnect_ratio(what == job::write) / 256;
    if (const auto percent = data_.cache.reconnect_percent; percent && what == job::read) {
        threshold_ = std::min(count, capacity_) * *percent / 100;
    }
    reading_ahead_ = ahead;
    reusable_ = ahead || (what == job::write && modes_.cache().keeps_written);
    error_.reset();
    if (what == job::write) {
        // The seek overlaps the first data.
        const sector_address first = disk_.layout().locate(lba);
        heads_.seek(first.cylinder, first.head, true);
        heads_.hold_off(data_.least_before_write);
    }
    announce();
    return hit;
}

void media_channel::stop() {
    if (owes_blocks()) {
        reusable_ = reusable_ && end_ == promised_;
        bus_ = end_ = promised_;
        announce();
        return;
    }
    const bool unwritten = job_ == job::write && medium_ < std::max(end_, bus_);
    heads_.note_transfer(clock_.now(), clock_.now());
    coalesced_end_.reset();
    if (std::exchange(pass_, std::nullopt)) {
        events_.run_at(never);
    }
    job_ = job::none;
    bus_ = end_ = medium_;
    reading_ahead_ = false;
    // A write that was cut short may have overrun its own oldest blocks.
    reusable_ = reusable_ && data_.firmware.has_cache && !unwritten;
    due_ = never;
    announce();
}

bool media_channel::finished() const {
    return (job_ == job::read ? bus_ : medium_) >= end_;
}

std::uint32_t media_channel::ready() const {
    const std::uint32_t limit = job_ == job::write ? medium_ + capacity_ : medium_;
    return std::max(std::min(limit, end_), bus_) - bus_;
}

void media_channel::advance() {
    if (job_ == job::write && bus_ == first_) {
        late_ = medium_ == bus_ && clock_.now() > last_written_ + heads_.revolution();
    }
    ++bus_;
    announce();
}

bool media_channel::rewind(std::uint32_t count) {
    if (job_ != job::read || bus_ < oldest_ + count) {
        return false;
    }
    bus_ -= count;
    announce();
    return true;
}

bool media_channel::is_delayed() const {
    if (finished() || (job_ == job::read && data_.cache.holds_bus && bus_ > first_)) {
        return false;
    }
    return (job_ == job::write && bus_ >= end_) || due_ > clock_.now() + data_.patience;
}

bool media_channel::worth_reconnecting() const {
    return ready() > 0 && ready() >= std::min(threshold_, end_ - bus_);
}

}  // namespace platter::scsi_disk::detail
