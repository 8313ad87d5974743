#pragma once

#include <platter/core/detail/random.h>
#include <platter/wren/detail/bit_surfaces.h>

namespace platter::wren::detail {

/// A number from 0 to 1, but neither.
double draw_chance(random_stream& stream);

/// The cells of one read that a random error hits. Each read draws once, so that how far a level
/// looks ahead makes no difference to the next.
class error_process {
public:
    error_process(double rate, const random_stream& stream) : rate_(rate), stream_(stream) {}

    bool can_hit() const { return rate_ > 0; }
    void begin_read();
    /// The errors among 64 cells, counted from the PLO's lock.
    std::uint64_t window(cell_number first);
    const std::vector<cell_number>& hits_before(cell_number end);

private:
    double rate_;
    random_stream stream_;
    std::uint64_t key_ = 0;
    std::vector<cell_number> hits_;
};

/// The PLO and the data separator: what the read data line gives for each cell under the head.
class read_chain {
public:
    read_chain(bit_surfaces& disks, cell_number lock_cells, const error_rates& rates,
               std::uint64_t seed, std::string_view device);

    bool enabled() const { return enabled_; }
    void enable(cell_number now);
    void disable(cell_number now);

    /// Says what the head is over, if anything, from which cell on its signal is usable, and how it
    /// is read. Call it after enable(), and whenever these or the medium's flaws may have changed.
    void follow(cell_number now, const std::optional<media::track_address>& source,
                cell_number usable_from, const recovery& setting);

    /// The first cell that is delivered, or no_cell if the PLO will not lock.
    cell_number lock() const { return lock_; }
    /// Where this read first comes within a bit of a write splice (§14.3.1 b), or no_cell.
    cell_number splice_zone() const { return splice_zone_; }
    /// The PLO needs more zeros than §13.2.6 allows.
    bool is_slow() const { return lock_cells_ > sync_field_cells; }
    /// If a whole PLO sync field has passed with no lock: how long ago it began, up to any lock.
    std::optional<cell_number> overdue_lock(cell_number now) const;

    /// What 64 cells from `first` on are delivered as, if nothing changes.
    std::uint64_t window(cell_number first);
    /// Appends the same of the cells from `first` up to `end`.
    void deliver(cell_number first, cell_number end, cells& out);

private:
    static constexpr cell_number sync_field_cells = cell_number{8} * area::plo_sync;

    std::uint64_t seen(cell_number first) const;
    /// The cell after the first `count` zeros in a row, or no_cell.
    cell_number after_zeros(cell_number from, cell_number count) const;

    bit_surfaces& disks_;
    cell_number lock_cells_;
    error_process soft_errors_;
    error_process hard_errors_;

    bool enabled_ = false;
    std::optional<media::track_address> source_;
    const bit_track* track_ = nullptr;
    std::vector<bad_cells> flaws_;
    /// Since when the PLO has had this track's signal.
    cell_number since_ = 0;
    cell_number lock_ = no_cell;
    cell_number usable_from_ = 0;
    cell_number splice_ = no_cell;
    cell_number splice_zone_ = no_cell;
    /// From here on the PLO is out of phase, until READ ENABLE drops.
    cell_number upset_ = no_cell;
};

}  // namespace platter::wren::detail
