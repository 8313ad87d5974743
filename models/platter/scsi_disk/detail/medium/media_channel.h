#pragma once

#include <platter/scsi_disk/detail/commands/mode_pages.h>
#include <platter/scsi_disk/detail/medium/mechanism.h>
#include <platter/scsi_disk/detail/medium/medium.h>
#include <platter/scsi_disk/detail/vocabulary.h>

namespace platter::scsi_disk::detail {

enum class outcome : std::uint8_t {
    read_miss,
    full_hit,
    partial_hit,
    potential_hit,
    coalesced_read,
    uncached_write,
    cached_write,
    coalesced_write
};
inline constexpr std::array<std::string_view, 8> outcome_names{
    "read miss",      "full hit",       "partial hit",  "potential hit",
    "coalesced read", "uncached write", "cached write", "coalesced write"};

/// The buffer, in segments, and the sequencer that moves sectors between the medium and the active
/// segment, which is a ring of blocks.
/// A sector that finds no room or no data waits for its next pass.
class media_channel {
public:
    enum class job : std::uint8_t { none, read, write, verify };

    media_channel(const drive_data& data, medium& disk, mechanism& heads, const mode_pages& modes,
                  fault_injector& faults, coordinator& events);

    /// Does what is due. The coordinator calls it.
    void step();

    // For the executor.
    /// A read goes on from what the last one left in the buffer, if read-ahead is on. Returns false
    /// for a read that cannot.
    bool start(job what, std::uint32_t lba, std::uint32_t count);
    /// A drive with no cache forgets what its buffer holds too. Promised blocks are still written.
    void stop();
    /// Stops, and forgets every segment.
    void clear();
    /// Stops, and forgets the segments that hold any of these blocks.
    void drop(std::uint32_t lba, std::uint32_t count);
    /// Clears it, and breaks its promises too.
    void divide(const buffer_plan& plan);
    bool finished() const;
    /// What ended the job early, or a recovered error that is to be reported.
    const std::optional<sense_data>& error() const { return error_; }
    bytes& buffer() { return buffer_; }
    /// The medium has changed behind the buffer.
    void invalidate();

    // For a drive with a cache; media_cache.cpp.
    /// A full hit that leaves the active segment as it is.
    std::optional<bytes> cached(std::uint32_t lba, std::uint32_t count);
    /// Whether a read would find this block in any segment.
    bool holds(std::uint32_t lba) const;
    /// In place of looking ahead, a read goes on just to here; or with none, it looks ahead.
    void read_on_to(std::optional<std::uint32_t> end);
    /// The write under way has all its data in the buffer.
    bool has_all_data() const { return job_ == job::write && bus_ >= end_; }
    /// Its first block came more than a revolution after the last write's had been written.
    bool came_late() const { return late_; }
    /// Its blocks will be written even if its command ends.
    void promise() { promised_ = end_; }
    bool owes_blocks() const { return job_ == job::write && medium_ < promised_; }
    /// Whether a write from here can go on from the promised blocks.
    bool can_join(std::uint32_t lba) const { return owes_blocks() && lba == end_ && !broken_; }
    void join(std::uint32_t count);
    /// The next block for the medium.
    std::uint32_t position() const { return medium_; }
    /// The error that a promised block has met.
    std::optional<sense_data> take_broken_promise() { return std::exchange(broken_, std::nullopt); }
    /// Puts the promised blocks on the medium's contents, in no time, and goes on as before.
    void store_cached_blocks();

    // For the bus.
    /// How many blocks it could move now.
    std::uint32_t ready() const;
    std::uint8_t* next_block() { return slot(bus_); }
    void advance();
    /// Goes back to send blocks again, if they are still there.
    bool rewind(std::uint32_t count);
    /// With nothing ready: whether that will last long enough to give up the bus.
    bool is_delayed() const;
    bool worth_reconnecting() const;

    std::uint64_t sectors_passed() const { return sectors_passed_; }

    void count(outcome what) { ++outcomes_[static_cast<std::size_t>(what)]; }
    const auto& outcomes() const { return outcomes_; }
    traced_number traced_fill;

private:
    /// An inactive one holds the blocks from `oldest` up to `end`.
    struct segment {
        std::uint32_t oldest = 0;
        std::uint32_t end = 0;
        std::uint64_t last_use = 0;
    };

    /// The block that is coming under the heads.
    struct pass {
        unsigned part = 0;
        unsigned retries = 0;
        bool reallocated = false;
    };

    /// Where a drive that looks a set way ahead stops, after a read that ends here.
    std::uint32_t look_ahead_end(std::uint32_t end) const;
    /// Of a read from blocks that the active segment holds, or is at.
    outcome kind_of_hit(std::uint32_t lba, std::uint32_t blocks) const;
    /// A read from here is the next of the queue's reads that the job is moving in one pass.
    bool is_coalesced(std::uint32_t lba) const {
        return coalesced_end_ && job_ == job::read && lba == bus_ && lba < *coalesced_end_;
    }
    /// Returns false for a miss.
    bool plan_read(std::uint32_t lba, std::uint32_t count);
    void plan_write(std::uint32_t lba, std::uint32_t count);
    /// Leaves the active segment with what it holds, and turns to this one.
    void activate(std::size_t index);
    std::size_t least_recently_used() const;
    void forget(std::uint32_t lba, std::uint32_t count);
    std::uint8_t* slot_in(std::size_t index, std::uint32_t lba);
    std::optional<medium_error::kind> find_flaw(std::uint32_t lba, bool writes) const;
    bool recover(medium_error::kind found, const recovery_policy& policy);

    std::uint8_t* slot(std::uint32_t lba) { return slot_in(active_, lba); }
    bool has_work() const;
    void begin_pass(const pass& next);
    void end_pass();
    /// Returns false if the block must pass again.
    bool take_block(pass& ended);
    void copy_sector(bool correct = true);
    void note_recovery(const sense_data& how);
    void give_up(const sense_data& why);
    void note_fill() { traced_fill.set(std::max(medium_, bus_) - std::min(medium_, bus_)); }
    void announce() { events_.announce(); }

    const drive_data& data_;
    medium& disk_;
    mechanism& heads_;
    const mode_pages& modes_;
    fault_injector& faults_;
    coordinator& events_;
    kernel_clock clock_;

    bytes buffer_;
    buffer_plan plan_;
    /// The blocks of a segment, as of the last job.
    std::uint32_t capacity_ = 1;
    std::vector<segment> segments_;
    std::size_t active_ = 0;
    std::uint64_t uses_ = 0;
    /// Where looking ahead stops, and where the queue's reads have it stop instead.
    std::uint32_t ahead_end_ = 0;
    std::optional<std::uint32_t> coalesced_end_;
    /// The active segment is read once through, and not as a ring.
    bool retaining_ = false;
    std::uint32_t promised_ = 0;
    bool late_ = false;
    std::optional<sense_data> broken_;
    job job_ = job::none;
    std::optional<pass> pass_;
    /// The first block of the job, and how many must be ready for it to reconnect.
    std::uint32_t first_ = 0;
    std::uint32_t threshold_ = 0;
    /// Block addresses: the next at the medium and at the bus, the end of the command, and the
    /// oldest that a read still has in the ring.
    std::uint32_t medium_ = 0;
    std::uint32_t bus_ = 0;
    std::uint32_t end_ = 0;
    std::uint32_t oldest_ = 0;
    bool reading_ahead_ = false;
    bool reusable_ = false;
    /// When the sector under way will have passed.
    duration due_ = never;
    std::optional<sense_data> error_;
    std::uint64_t sectors_passed_ = 0;
    duration last_written_{};
    std::array<std::uint64_t, outcome_names.size()> outcomes_{};
};

}  // namespace platter::scsi_disk::detail
