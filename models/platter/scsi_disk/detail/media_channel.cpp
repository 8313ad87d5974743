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
      buffer_(data.buffer_bytes),
      plan_(data.look_ahead_plan),
      segments_(plan_.segments) {
    SC_HAS_PROCESS(media_channel);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
}

std::uint32_t media_channel::capacity() const {
    return plan_.segment_bytes / disk_.layout().block_bytes();
}

std::uint8_t* media_channel::slot_in(std::size_t index, std::uint32_t lba) {
    return &buffer_[index * plan_.segment_bytes +
                    std::size_t{lba % capacity()} * disk_.layout().block_bytes()];
}

void media_channel::start(job what, std::uint32_t lba, std::uint32_t count) {
    const bool ahead = what == job::read && (modes_.read_ahead() || modes_.cache().reads);
    if (data_.scsi2 && what == job::read) {
        plan_read(lba, count);
    } else if (data_.scsi2) {
        plan_write(lba, what == job::write ? count : 0);
    } else if (ahead && reusable_ && lba >= oldest_ && lba <= medium_) {
        this->count(lba + count <= medium_ ? outcome::full_hit : outcome::partial_hit);
    } else {
        if (what == job::read) {
            this->count(outcome::read_miss);
        }
        stop();
        medium_ = oldest_ = lba;
        ahead_end_ = disk_.layout().blocks();
    }
    promised_ = 0;
    job_ = what;
    bus_ = lba;
    end_ = lba + count;
    reading_ahead_ = ahead;
    reusable_ = ahead || (what == job::write && modes_.cache().keeps_written);
    error_.reset();
    if (what == job::write) {
        // The seek overlaps the first data.
        const sector_address first = disk_.layout().locate(lba);
        heads_.seek(first.cylinder, first.head, true);
    }
    announce();
}

void media_channel::stop() {
    if (owes_blocks()) {
        reusable_ = reusable_ && end_ == promised_;
        bus_ = end_ = promised_;
        announce();
        return;
    }
    const bool unwritten = job_ == job::write && medium_ < end_;
    heads_.note_transfer(now(), now());
    coalesced_end_.reset();
    ++generation_;
    job_ = job::none;
    bus_ = end_ = medium_;
    reading_ahead_ = false;
    // A write that was cut short may have overrun its own oldest blocks.
    reusable_ = reusable_ && data_.scsi2 && !unwritten;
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
    const std::uint32_t limit = coalesced_end_.value_or(reading_ahead_ ? ahead_end_ : 0);
    return medium_ < std::max(limit, end_) && medium_ < bus_ + capacity();
}

void media_channel::run() {
    for (;;) {
        clock_.await(changed_, never, [this] { return has_work(); });
        move_sector();
        announce();
    }
}

bool media_channel::pass_over(std::uint32_t lba) {
    const zoned_layout& layout = disk_.layout();
    for (unsigned part = 0; part < layout.parts(); ++part) {
        const sector_address place = layout.locate(lba, part);
        const duration begins = heads_.next_pass(
            layout.angle(place), heads_.seek(place.cylinder, place.head, job_ == job::write));
        due_ = begins + layout.length(place);
        heads_.note_transfer(begins, due_);
        announce();
        if (clock_.await(changed_, due_,
                         [this, own = generation_] { return own != generation_; })) {
            return false;
        }
    }
    return true;
}

std::optional<medium_error::kind> media_channel::find_flaw(std::uint32_t lba, bool writes) const {
    using flaw = medium_error::kind;
    const std::optional<flaw> found = disk_.flaw_in(lba);
    if (writes) {
        return found == flaw::missing_id ? found : std::nullopt;
    }
    if (found && found != flaw::correctable) {
        return found;
    }
    switch (disk_.check(lba)) {
        case long_sector::verdict::sound: return found;
        case long_sector::verdict::corrected: return flaw::correctable;
        case long_sector::verdict::uncorrectable: break;
    }
    return flaw::unrecoverable;
}

void media_channel::move_sector() {
    using flaw = medium_error::kind;
    const std::uint32_t lba = medium_;
    const bool writes = job_ == job::write;
    oldest_ = std::max(oldest_ + capacity(), lba + 1) - capacity();
    faults_.note_block({0, lba});
    bool reallocated = false;
    for (unsigned retries = 0; pass_over(lba); ++retries) {
        ++sectors_passed_;
        const recovery_policy policy = modes_.recovery();
        const std::optional<flaw> found = find_flaw(lba, writes);
        // Looking ahead goes on through what the hardware mends unseen.
        const bool unseen = data_.scsi2 && found == flaw::correctable && !policy.no_correction &&
                            !policy.post_errors && !policy.reallocate_reads;
        if (found && lba >= end_ && !unseen) {
            // It is left for a command to meet.
            ahead_end_ = data_.scsi2 ? lba : ahead_end_;
            reading_ahead_ = false;
            coalesced_end_.reset();
            due_ = never;
            return;
        }
        if (found && !writes && lba < bus_) {
            // It lay on the way to a potential hit.
            medium_ = oldest_ = bus_;
            return;
        }
        faults_.note_attempt({0, lba}, writes);
        const bool on_the_fly = data_.scsi2 && found == flaw::correctable && !policy.no_correction;
        if (found && retries < policy.retries && !on_the_fly) {
            continue;
        }
        if (found && writes && policy.reallocate_writes && disk_.reassign(lba)) {
            reallocated = true;
            continue;
        }
        if (!found && retries > 0) {
            note_recovery(reallocated ? cause::write_reallocated : cause::recovered_by_retries);
        }
        if (!found || recover(*found, policy)) {
            copy_sector();
        }
        return;
    }
}

// Once the retries are over. Returns whether the block can be had.
bool media_channel::recover(medium_error::kind found, const recovery_policy& policy) {
    using flaw = medium_error::kind;
    const std::uint32_t lba = medium_;
    if (found == flaw::correctable && !policy.no_correction) {
        const bool moved = policy.reallocate_reads && disk_.reassign(lba);
        note_recovery(moved ? cause::read_reallocated : cause::recovered_by_ecc);
        return true;
    }
    if (data_.scsi2 && job_ == job::write && policy.reallocate_writes) {
        give_up(cause::no_spare);
        return false;
    }
    give_up(found == flaw::missing_id ? cause::record_not_found : cause::unrecovered_read);
    if (found != flaw::missing_id && job_ == job::read && policy.transfer_bad_block) {
        ++end_;
        copy_sector(false);
        if (disk_.flaw_in(lba)) {
            slot(lba)[0] ^= 0xff;
        }
    }
    return false;
}

void media_channel::copy_sector(bool correct) {
    const unsigned size = disk_.layout().block_bytes();
    if (job_ == job::write ? !disk_.store(std::uint64_t{medium_} * size, slot(medium_), size)
                           : !disk_.load(medium_, slot(medium_), correct)) {
        if (medium_ < end_) {
            give_up(cause::unrecovered_read);
        }
        coalesced_end_.reset();
        reading_ahead_ = false;
        return;
    }
    last_written_ = job_ == job::write ? now() : last_written_;
    ++medium_;
    bus_ = job_ == job::verify ? medium_ : bus_;
}

void media_channel::note_recovery(const sense& how) {
    const recovery_policy policy = modes_.recovery();
    if (policy.post_errors && owes_blocks()) {
        broken_ = how.at(medium_);
    } else if (policy.post_errors) {
        error_ = how.at(medium_);
        end_ = policy.stop_on_error ? medium_ + 1 : end_;
    }
}

void media_channel::give_up(const sense& why) {
    error_ = why.at(medium_);
    if (owes_blocks()) {
        broken_ = error_;
    }
    end_ = medium_;
    promised_ = 0;
    coalesced_end_.reset();
    reading_ahead_ = reusable_ = false;
}

}  // namespace platter::scsi_disk::detail
