#include <platter/scsi_disk/detail/media_channel.h>

namespace platter::scsi_disk::detail {

media_channel::media_channel(const sc_core::sc_module_name& /*name*/, const drive_data& data,
                             medium& disk, mechanism& heads, const mode_pages& modes,
                             fault_injector& faults, sc_core::sc_event& changed)
    : data_(data),
      disk_(disk),
      heads_(heads),
      modes_(modes),
      faults_(faults),
      changed_(changed),
      buffer_(data.buffer_bytes) {
    SC_HAS_PROCESS(media_channel);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
}

std::uint32_t media_channel::capacity() const {
    return data_.buffer_bytes / disk_.layout().block_bytes();
}

std::uint8_t* media_channel::slot(std::uint32_t lba) {
    return &buffer_[std::size_t{lba % capacity()} * disk_.layout().block_bytes()];
}

void media_channel::start(job what, std::uint32_t lba, std::uint32_t count) {
    const bool ahead = what == job::read && modes_.read_ahead();
    if (!(ahead && reusable_ && lba >= oldest_ && lba <= medium_)) {
        stop();
        medium_ = oldest_ = lba;
    }
    job_ = what;
    bus_ = lba;
    end_ = lba + count;
    reading_ahead_ = reusable_ = ahead;
    error_.reset();
    if (what == job::write) {
        // The seek overlaps the first data.
        const sector_address first = disk_.layout().locate(lba);
        heads_.seek(first.cylinder, first.head);
    }
    announce();
}

void media_channel::stop() {
    ++generation_;
    job_ = job::none;
    bus_ = end_ = medium_;
    reading_ahead_ = reusable_ = false;
    due_ = never;
    announce();
}

void media_channel::announce() {
    traced_fill.set(std::max(medium_, bus_) - std::min(medium_, bus_));
    changed_.notify(sc_core::SC_ZERO_TIME);
}

bool media_channel::finished() const {
    return (job_ == job::read ? bus_ : medium_) >= end_;
}

std::uint32_t media_channel::ready() const {
    const std::uint32_t limit = job_ == job::write ? medium_ + capacity() : medium_;
    return std::max(std::min(limit, end_), bus_) - bus_;
}

void media_channel::advance() {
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
    if (finished()) {
        return false;
    }
    return (job_ == job::write && bus_ >= end_) || due_ > now() + data_.patience;
}

bool media_channel::worth_reconnecting() const {
    const std::uint32_t wanted = capacity() * modes_.reconnect_ratio(job_ == job::write) / 256;
    return ready() > 0 && ready() >= std::min(wanted, end_ - bus_);
}

bool media_channel::has_work() const {
    if (job_ == job::write) {
        return medium_ < std::min(bus_, end_);
    }
    return medium_ < (reading_ahead_ ? disk_.layout().blocks() : end_) &&
           medium_ - bus_ < capacity();
}

void media_channel::run() {
    for (;;) {
        clock_.await(changed_, never, [this] { return has_work(); });
        move_sector();
        announce();
    }
}

bool media_channel::pass_over(const sector_address& place) {
    const zoned_layout& layout = disk_.layout();
    due_ = heads_.next_pass(layout.angle(place), heads_.seek(place.cylinder, place.head)) +
           layout.length(place);
    announce();
    return !clock_.await(changed_, due_, [this, own = generation_] { return own != generation_; });
}

void media_channel::move_sector() {
    using flaw = medium_error::kind;
    const std::uint32_t lba = medium_;
    const bool writes = job_ == job::write;
    oldest_ = std::max(oldest_ + capacity(), lba + 1) - capacity();
    faults_.note_block({0, lba});
    for (unsigned retries = 0; pass_over(disk_.layout().locate(lba)); ++retries) {
        ++sectors_passed_;
        const recovery_policy policy = modes_.recovery();
        const std::optional<flaw> found = disk_.flaw_at(disk_.layout().locate(lba));
        if (found && lba >= end_) {
            // It is left for a command to meet.
            reading_ahead_ = false;
            due_ = never;
            return;
        }
        faults_.note_attempt({0, lba}, writes);
        if (!found || (writes && found != flaw::missing_id)) {
            if (retries > 0) {
                note_recovery(cause::recovered_by_retries);
            }
        } else if (retries < policy.retries) {
            continue;
        } else if (found == flaw::correctable && !policy.no_correction) {
            const bool moved = policy.reallocate_reads && disk_.reassign(lba);
            note_recovery(moved ? cause::read_reallocated : cause::recovered_by_ecc);
        } else if (writes && policy.reallocate_writes && disk_.reassign(lba)) {
            if (!pass_over(disk_.layout().locate(lba))) {
                return;
            }
            note_recovery(cause::write_reallocated);
        } else {
            give_up(found == flaw::missing_id ? cause::record_not_found : cause::unrecovered_read);
            if (found != flaw::missing_id && job_ == job::read && policy.transfer_bad_block) {
                ++end_;
                copy_sector();
                slot(lba)[0] ^= 0xff;
            }
            return;
        }
        copy_sector();
        return;
    }
}

void media_channel::copy_sector() {
    const unsigned size = disk_.layout().block_bytes();
    const std::uint64_t address = std::uint64_t{medium_} * size;
    if (job_ == job::write ? !disk_.contents().write(address, slot(medium_), size)
                           : !disk_.contents().read(address, slot(medium_), size)) {
        if (medium_ < end_) {
            give_up(cause::unrecovered_read);
        }
        reading_ahead_ = false;
        return;
    }
    ++medium_;
    bus_ = job_ == job::verify ? medium_ : bus_;
}

void media_channel::note_recovery(const sense& how) {
    const recovery_policy policy = modes_.recovery();
    if (policy.post_errors) {
        error_ = how.at(medium_);
        end_ = policy.stop_on_error ? medium_ + 1 : end_;
    }
}

void media_channel::give_up(const sense& why) {
    error_ = why.at(medium_);
    end_ = medium_;
    reading_ahead_ = reusable_ = false;
}

}  // namespace platter::scsi_disk::detail
