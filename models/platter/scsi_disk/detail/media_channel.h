#pragma once

#include <platter/scsi_disk/detail/mechanism.h>
#include <platter/scsi_disk/detail/medium.h>
#include <platter/scsi_disk/detail/mode_pages.h>
#include <platter/scsi_disk/detail/sense.h>

namespace platter::scsi_disk::detail {

/// The buffer, as a ring of blocks, and the thread that moves sectors between it and the medium.
/// A sector that finds no room or no data waits for its next pass.
class media_channel : public timed_module {
public:
    enum class job : std::uint8_t { none, read, write, verify };

    media_channel(const sc_core::sc_module_name& name, const drive_data& data, medium& disk,
                  mechanism& heads, const mode_pages& modes, fault_injector& faults,
                  sc_core::sc_event& changed);

    // For the executor.
    /// A read goes on from what the last one left in the buffer, if read-ahead is on.
    void start(job what, std::uint32_t lba, std::uint32_t count);
    /// Forgets what the buffer holds too.
    void stop();
    bool finished() const;
    /// What ended the job early, or a recovered error that is to be reported.
    const std::optional<sense>& error() const { return error_; }
    bytes& buffer() { return buffer_; }
    /// The medium has changed behind the buffer.
    void invalidate() { reusable_ = false; }

    // For the bus processor.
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
    traced_number traced_fill;

private:
    std::uint32_t capacity() const;
    std::uint8_t* slot(std::uint32_t lba);
    bool has_work() const;
    void run();
    void move_sector();
    /// Returns false if the job was changed meanwhile.
    bool pass_over(const sector_address& place);
    void copy_sector();
    void note_recovery(const sense& how);
    void give_up(const sense& why);
    void announce();

    const drive_data& data_;
    medium& disk_;
    mechanism& heads_;
    const mode_pages& modes_;
    fault_injector& faults_;
    sc_core::sc_event& changed_;

    bytes buffer_;
    job job_ = job::none;
    std::uint64_t generation_ = 0;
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
    std::optional<sense> error_;
    std::uint64_t sectors_passed_ = 0;
};

}  // namespace platter::scsi_disk::detail
