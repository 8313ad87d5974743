#include <platter/wren/detail/read_chain.h>

#include <algorithm>

namespace platter::wren::detail {
namespace {

/// SplitMix64's mixing function.
std::uint64_t scramble(std::uint64_t value) {
    value = (value + 1) * 0x9e37'79b9'7f4a'7c15;
    value = (value ^ value >> 30) * 0xbf58'476d'1ce4'e5b9;
    value = (value ^ value >> 27) * 0x94d0'49bb'1331'11eb;
    return value ^ value >> 31;
}

/// What a PLO that is out of phase does to the cells from `offset` on. The first is always wrong.
std::uint64_t garble(cell_number offset) {
    const auto word = [](cell_number at) {
        return at < 0 ? 0 : scramble(at) | std::uint64_t{1} << 63;
    };
    const cell_number at = (offset + 64) / 64 - 1;
    const cell_number shift = offset - 64 * at;
    return shift == 0 ? word(at) : word(at) << shift | word(at + 1) >> (64 - shift);
}

}  // namespace

double draw_chance(random_stream& stream) {
    constexpr std::int64_t choices = std::int64_t{1} << 52;
    return (static_cast<double>(stream.between(0ns, (choices - 1) * 1ns) / 1ns) + 0.5) / choices;
}

void error_process::begin_read() {
    hits_.clear();
    if (rate_ > 0) {
        key_ = static_cast<std::uint64_t>(draw_chance(stream_) * 0x1p63);
    }
}

const std::vector<cell_number>& error_process::hits_before(cell_number end) {
    while (rate_ > 0 && (hits_.empty() || hits_.back() < end)) {
        const double chance =
            (static_cast<double>(scramble(key_ + hits_.size()) >> 12) + 0.5) * 0x1p-52;
        const double sound_cells = std::min(std::log(chance) / std::log1p(-rate_), 0x1p56);
        hits_.push_back((hits_.empty() ? 0 : hits_.back() + 1) +
                        static_cast<cell_number>(sound_cells));
    }
    return hits_;
}

std::uint64_t error_process::window(cell_number first) {
    const std::vector<cell_number>& hits = hits_before(first + 64);
    std::uint64_t wrong = 0;
    for (auto hit = std::lower_bound(hits.begin(), hits.end(), first);
         hit != hits.end() && *hit < first + 64; ++hit) {
        wrong |= window_mask(*hit - first, 1);
    }
    return wrong;
}

read_chain::read_chain(bit_surfaces& disks, cell_number lock_cells, const error_rates& rates,
                       std::uint64_t seed, std::string_view device)
    : disks_(disks),
      lock_cells_(lock_cells),
      soft_errors_(rates.soft, {seed, device, "soft_errors"}),
      hard_errors_(rates.hard, {seed, device, "hard_errors"}) {}

void read_chain::enable(cell_number now) {
    enabled_ = true;
    since_ = now;
    source_.reset();
    soft_errors_.begin_read();
    hard_errors_.begin_read();
}

void read_chain::disable(cell_number now) {
    const cell_number delivered = std::min(now - read_delay, upset_) - lock_;
    if (source_ && delivered > 0) {
        for (const cell_number hit : hard_errors_.hits_before(delivered)) {
            if (hit < delivered) {
                disks_.alter(*source_).invert(lock_ + hit);
            }
        }
    }
    enabled_ = false;
    track_ = nullptr;
    lock_ = splice_ = splice_zone_ = upset_ = no_cell;
}

void read_chain::follow(cell_number now, const std::optional<media::track_address>& source,
                        cell_number usable_from, const recovery& setting) {
    const bool locked = lock_ <= now;
    if (std::exchange(source_, source) != source) {
        since_ = now;
        upset_ = locked || upset_ < now ? std::min(upset_, now) : no_cell;
    }
    track_ = source ? &disks_.read(*source) : nullptr;
    flaws_ = source ? disks_.bad_cells_of(*source, setting) : std::vector<bad_cells>{};
    if (splice_ >= now) {
        splice_ = source ? track_->next_splice(since_) : no_cell;
        upset_ = std::min(upset_, splice_);
    }
    if (splice_zone_ >= now) {
        const cell_number next = source ? track_->next_splice(since_ - 1) : no_cell;
        splice_zone_ = next == no_cell ? no_cell : std::max(next - 1, since_);
    }
    if (!locked) {
        usable_from_ = std::max(since_, usable_from);
        lock_ = source ? after_zeros(usable_from_, lock_cells_) : no_cell;
        lock_ = lock_ < now ? after_zeros(now, lock_cells_) : lock_;
    }
}

std::optional<cell_number> read_chain::overdue_lock(cell_number now) const {
    const cell_number due =
        is_slow() && source_ ? after_zeros(usable_from_, sync_field_cells) : no_cell;
    const cell_number until = std::min(now, lock_);
    return due < until ? std::optional(until - due + sync_field_cells) : std::nullopt;
}

std::uint64_t read_chain::seen(cell_number first) const {
    std::uint64_t bits = track_ == nullptr ? 0 : track_->window(first);
    for (const bad_cells& flaw : flaws_) {
        const cell_number offset = flaw.first - first % track_cells;
        bits ^= window_mask(offset, flaw.count) | window_mask(offset + track_cells, flaw.count);
    }
    return bits;
}

cell_number read_chain::after_zeros(cell_number from, cell_number count) const {
    const auto run_of = [](std::uint64_t bits) { return bits == 0 ? 64 : __builtin_clzll(bits); };
    cell_number zeros_from = from;
    for (cell_number cell = from; zeros_from < from + track_cells;) {
        const std::uint64_t bits = seen(cell);
        if (bits >> 63 != 0) {
            cell += run_of(~bits);
            zeros_from = cell;
        } else if (cell += run_of(bits); cell - zeros_from >= count) {
            return zeros_from + count;
        }
    }
    return no_cell;
}

std::uint64_t read_chain::window(cell_number first) {
    if (first + 64 <= lock_) {
        return 0;
    }
    std::uint64_t bits = seen(first);
    if (soft_errors_.can_hit() || hard_errors_.can_hit()) {
        bits ^= soft_errors_.window(first - lock_) | hard_errors_.window(first - lock_);
    }
    if (first + 64 > upset_) {
        bits ^= garble(first - upset_);
    }
    return bits & window_mask(lock_ - first, no_cell);
}

void read_chain::deliver(cell_number first, cell_number end, cells& out) {
    const bool as_recorded = track_ != nullptr && flaws_.empty() && !soft_errors_.can_hit() &&
                             !hard_errors_.can_hit() && first >= lock_ && end <= upset_;
    const auto cell_at = [first](std::size_t done) {
        return first + static_cast<cell_number>(done);
    };
    if (as_recorded) {
        out.append_windows(end - first, [&, &track = *track_](std::size_t done) {
            return track.window(cell_at(done));
        });
    } else {
        out.append_windows(end - first, [&](std::size_t done) { return window(cell_at(done)); });
    }
}

}  // namespace platter::wren::detail
