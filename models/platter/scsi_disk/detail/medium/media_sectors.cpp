// The channel's sequencer, which waits for each sector and moves it.
#include <platter/scsi_disk/detail/medium/media_channel.h>

namespace platter::scsi_disk::detail {

using flaw_kind = medium_error::kind;

bool media_channel::has_work() const {
    if (job_ == job::write) {
        return medium_ < std::min(bus_, end_);
    }
    const std::uint32_t limit = coalesced_end_.value_or(reading_ahead_ ? ahead_end_ : 0);
    return medium_ < std::max(limit, end_) && medium_ < bus_ + capacity_;
}

void media_channel::step() {
    if (pass_ && due_ <= clock_.now()) {
        end_pass();
    }
    if (!pass_ && has_work()) {
        oldest_ = std::max(oldest_ + capacity_, medium_ + 1) - capacity_;
        // A fault may begin here, and stop the job.
        faults_.note_block({0, medium_});
        if (has_work()) {
            begin_pass({});
        }
    }
    note_fill();
}

void media_channel::begin_pass(const pass& next) {
    pass_ = next;
    const sector_timing sector = disk_.layout().timing(medium_, next.part);
    const duration begins = heads_.next_pass(
        sector.angle, heads_.seek(sector.cylinder, sector.head, job_ == job::write));
    due_ = begins + sector.length;
    heads_.note_transfer(begins, due_);
    events_.run_at(due_);
}

void media_channel::end_pass() {
    pass ended = *std::exchange(pass_, std::nullopt);
    if (++ended.part < disk_.layout().parts()) {
        begin_pass(ended);
        return;
    }
    ++sectors_passed_;
    ended.part = 0;
    if (!take_block(ended)) {
        ++ended.retries;
        begin_pass(ended);
    }
}

std::optional<flaw_kind> media_channel::find_flaw(std::uint32_t lba, bool writes) const {
    if (disk_.is_flawless()) {
        return std::nullopt;
    }
    const std::optional<flaw_kind> found = disk_.flaw_in(lba);
    if (writes) {
        return found == flaw_kind::missing_id ? found : std::nullopt;
    }
    if (found && found != flaw_kind::correctable) {
        return found;
    }
    switch (disk_.check(lba)) {
        case long_sector::verdict::sound: return found;
        case long_sector::verdict::corrected: return flaw_kind::correctable;
        case long_sector::verdict::uncorrectable: break;
    }
    return flaw_kind::unrecoverable;
}

bool media_channel::take_block(pass& ended) {
    const std::uint32_t lba = medium_;
    const bool writes = job_ == job::write;
    const recovery_policy& policy = modes_.recovery();
    const std::optional<flaw_kind> found = find_flaw(lba, writes);
    const bool on_the_fly = data_.firmware.corrects_on_the_fly && found == flaw_kind::correctable &&
                            !policy.no_correction;
    // Looking ahead goes on through what the hardware mends unseen.
    const bool unseen = on_the_fly && !policy.post_errors && !policy.reallocate_reads;
    if (found && lba >= end_ && !unseen) {
        // It is left for a command to meet.
        ahead_end_ = data_.firmware.has_cache ? lba : ahead_end_;
        reading_ahead_ = false;
        coalesced_end_.reset();
        due_ = never;
        return true;
    }
    if (found && !writes && lba < bus_) {
        // It lay on the way to a potential hit.
        medium_ = oldest_ = bus_;
        return true;
    }
    faults_.note_attempt({0, lba}, writes);
    if (found && ended.retries < policy.retries && !on_the_fly) {
        return false;
    }
    if (found && writes && policy.reallocate_writes && disk_.reassign(lba)) {
        ended.reallocated = true;
        return false;
    }
    if (!found && ended.retries > 0) {
        note_recovery(ended.reallocated ? sense::write_reallocated : sense::recovered_by_retries);
    }
    if (!found || recover(*found, policy)) {
        copy_sector();
    }
    return true;
}

// Once the retries are over. Returns whether the block can be had.
bool media_channel::recover(medium_error::kind found, const recovery_policy& policy) {
    const std::uint32_t lba = medium_;
    if (found == flaw_kind::correctable && !policy.no_correction) {
        const bool moved = policy.reallocate_reads && disk_.reassign(lba);
        note_recovery(moved ? sense::read_reallocated : sense::recovered_by_ecc);
        return true;
    }
    if (data_.firmware.reallocates_writes && job_ == job::write && policy.reallocate_writes) {
        give_up(sense::no_spare);
        return false;
    }
    give_up(found == flaw_kind::missing_id ? sense::record_not_found : sense::unrecovered_read);
    if (found != flaw_kind::missing_id && job_ == job::read && policy.transfer_bad_block) {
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
            give_up(sense::unrecovered_read);
        }
        coalesced_end_.reset();
        reading_ahead_ = false;
        return;
    }
    last_written_ = job_ == job::write ? clock_.now() : last_written_;
    ++medium_;
    bus_ = job_ == job::verify ? medium_ : bus_;
}

void media_channel::note_recovery(const sense_data& how) {
    const recovery_policy policy = modes_.recovery();
    if (policy.post_errors && owes_blocks()) {
        broken_ = how.at(medium_);
    } else if (policy.post_errors) {
        error_ = how.at(medium_);
        end_ = policy.stop_on_error ? medium_ + 1 : end_;
    }
}

void media_channel::give_up(const sense_data& why) {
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
