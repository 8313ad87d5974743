#pragma once

#include <platter/scsi/detail/target/initiator_table.h>
#include <platter/scsi_disk/detail/medium/media_channel.h>
#include <platter/scsi_disk/detail/medium/spindle_lock.h>

namespace platter::scsi_disk::detail {

/// A drive's hardware and memory, which its queue and its executor share.
class unit {
public:
    unit(const drive_data& model, const drive_options& options, fault_injector& injector);

    /// The queue calls it, once that is empty.
    void reset();
    /// The queue's reset comes between these two.
    void lose_memory();
    void set_powered(bool powered);
    /// A fault of the medium is met at once, and not only once the cache has let go of the block.
    fault past_cache(fault flaw);
    /// On the LED and in a waveform.
    void show_depth(std::size_t commands);

    void announce() { events.announce(); }

    const drive_data& data;
    fault_injector& faults;
    coordinator events;
    mode_pages modes;
    medium disk;
    mechanism heads;
    spindle_lock lock;
    media_channel channel;
    scsi::detail::initiator_table hosts;

    struct claim {
        unsigned maker;
        unsigned holder;
    };
    std::optional<claim> reservation;
    /// Whose cached write the channel has, until the next command that does not join it.
    std::optional<unsigned> cached_writer;
    /// INQUIRY's revision, as downloaded and as saved.
    bytes revision;
    bytes saved_revision;
    /// The last command, if it was a write that a cached one may follow.
    struct write_run {
        unsigned initiator;
        std::uint64_t end;
    };
    std::optional<write_run> last_write;

    sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> led_n{"led_n", true};
    sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> termpwr;
    traced_number led;
    traced_number traced_termpwr;
    traced_number traced_depth;

private:
    bool supplies_termpwr_;
};

}  // namespace platter::scsi_disk::detail
