#include <platter/scsi_disk/detail/medium/media_channel.h>

// The segments of the buffer, Conner 501-072 chapter 3, Buffer Management and Command Execution.
namespace platter::scsi_disk::detail {

void media_channel::invalidate() {
    reusable_ = false;
    std::fill(segments_.begin(), segments_.end(), segment{});
}

void media_channel::clear() {
    stop();
    invalidate();
}

void media_channel::drop(std::uint32_t lba, std::uint32_t count) {
    stop();
    forget(lba, count);
    reusable_ = reusable_ && !(count > 0 && oldest_ < lba + count && lba <= medium_);
}

void media_channel::divide(const buffer_plan& plan) {
    promised_ = 0;
    broken_.reset();
    clear();
    plan_ = plan;
    segments_.resize(plan.segments);
    active_ = 0;
}

std::size_t media_channel::least_recently_used() const {
    return std::min_element(
               segments_.begin() + (plan_.write_segment ? 1 : 0), segments_.end(),
               [](const segment& a, const segment& b) { return a.last_use < b.last_use; }) -
           segments_.begin();
}

void media_channel::activate(std::size_t index) {
    stop();
    segments_[active_].oldest = oldest_;
    segments_[active_].end = reusable_ ? medium_ : oldest_;
    active_ = index;
    oldest_ = segments_[index].oldest;
    medium_ = segments_[index].end;
    segments_[index] = {0, 0, ++uses_};
}

void media_channel::forget(std::uint32_t lba, std::uint32_t count) {
    for (segment& each : segments_) {
        if (count > 0 && each.oldest < lba + count && lba < each.end) {
            each = {};
        }
    }
}

bool media_channel::holds(std::uint32_t lba) const {
    return modes_.cache().reads &&
           ((reusable_ && lba >= oldest_ && lba < medium_) ||
            std::any_of(segments_.begin(), segments_.end(), [lba](const segment& each) {
                return lba >= each.oldest && lba < each.end;
            }));
}

std::uint32_t media_channel::look_ahead_end(std::uint32_t end) const {
    const zoned_layout& layout = disk_.layout();
    const std::uint32_t furthest = std::min(end + *data_.cache.look_ahead, layout.blocks());
    switch (data_.cache.look_ahead_within) {
        case reach::track: return std::min(furthest, layout.last_block_of_track(end - 1) + 1);
        case reach::cylinder: return std::min(furthest, layout.last_block_of_cylinder(end - 1) + 1);
        case reach::disk: break;
    }
    return furthest;
}

std::optional<bytes> media_channel::cached(std::uint32_t lba, std::uint32_t count) {
    // A drive that looks a set way ahead does so after a hit too.
    if (!modes_.cache().reads || data_.cache.look_ahead || is_coalesced(lba)) {
        return std::nullopt;
    }
    for (std::size_t step = 0; step < segments_.size(); ++step) {
        const std::size_t index = (active_ + step) % segments_.size();
        const segment held = step == 0 && reusable_ ? segment{oldest_, medium_} : segments_[index];
        if (lba < held.oldest || lba + count > held.end) {
            continue;
        }
        if (step == 0 && !retaining_) {
            // It is to be refilled as the host takes it.
            break;
        }
        segments_[index].last_use = ++uses_;
        this->count(outcome::full_hit);
        bytes data;
        data.reserve(std::size_t{count} * disk_.layout().block_bytes());
        for (std::uint32_t block = lba; block < lba + count; ++block) {
            const std::uint8_t* first = slot_in(index, block);
            data.insert(data.end(), first, first + disk_.layout().block_bytes());
        }
        return data;
    }
    return std::nullopt;
}

outcome media_channel::kind_of_hit(std::uint32_t lba, std::uint32_t blocks) const {
    if (lba >= medium_) {
        return outcome::potential_hit;
    }
    return lba + blocks <= medium_ ? outcome::full_hit : outcome::partial_hit;
}

bool media_channel::plan_read(std::uint32_t lba, std::uint32_t count) {
    const cache_policy policy = modes_.cache();
    const std::uint32_t blocks = disk_.layout().blocks();
    const bool coalesced = is_coalesced(lba);
    const bool partial = policy.reads && reusable_ && lba >= oldest_ && lba < medium_;
    const std::uint32_t open_end = data_.cache.look_ahead ? look_ahead_end(lba + count) : blocks;
    const std::uint32_t soon_read =
        retaining_ ? ahead_end_ : medium_ + data_.cache.potential_hit / disk_.layout().parts() + 1;
    const bool potential = reusable_ && reading_ahead_ && !coalesced_end_ && lba >= medium_ &&
                           lba < std::min(soon_read, ahead_end_);
    if (coalesced || partial || potential ||
        (reusable_ && reading_ahead_ && lba == medium_ && lba < ahead_end_ && !retaining_)) {
        this->count(coalesced ? outcome::coalesced_read : kind_of_hit(lba, count));
        segments_[active_].last_use = ++uses_;
        if (!retaining_ || lba + count > ahead_end_) {
            retaining_ = false;
            ahead_end_ = open_end;
        }
        return true;
    }
    const auto holder = std::find_if(segments_.begin(), segments_.end(), [&](const segment& each) {
        return policy.reads && lba >= each.oldest && lba < each.end;
    });
    const bool inactive_hit = holder != segments_.end();
    activate(inactive_hit ? holder - segments_.begin() : least_recently_used());
    this->count(inactive_hit ? kind_of_hit(lba, count) : outcome::read_miss);
    if (!inactive_hit) {
        medium_ = oldest_ = lba;
    }
    retaining_ = policy.retention && count <= capacity_ && !data_.cache.look_ahead;
    ahead_end_ = retaining_ ? std::min(lba + capacity_, blocks) : open_end;
    return inactive_hit;
}

// A verify passes a count of 0, as it makes nothing stale.
void media_channel::plan_write(std::uint32_t lba, std::uint32_t count) {
    activate(plan_.write_segment ? 0 : least_recently_used());
    forget(lba, count);
    segments_[active_].last_use = count > 0 && modes_.cache().keeps_written ? ++uses_ : 0;
    retaining_ = modes_.cache().retention && !data_.cache.look_ahead;
    ahead_end_ = lba;
    medium_ = oldest_ = lba;
}

void media_channel::read_on_to(std::optional<std::uint32_t> end) {
    if (job_ == job::read && !error_) {
        coalesced_end_ = end;
        announce();
    }
}

void media_channel::join(std::uint32_t count) {
    forget(end_, count);
    first_ = end_;
    late_ = false;
    end_ += count;
    announce();
}

void media_channel::store_cached_blocks() {
    const unsigned size = disk_.layout().block_bytes();
    for (std::uint32_t lba = medium_; owes_blocks() && lba < promised_; ++lba) {
        disk_.store(std::uint64_t{lba} * size, slot(lba), size);
    }
}

}  // namespace platter::scsi_disk::detail
