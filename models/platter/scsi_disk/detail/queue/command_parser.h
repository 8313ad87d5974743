#pragma once

#include <platter/core/detail/random.h>
#include <platter/scsi_disk/detail/medium/media_channel.h>
#include <platter/scsi_disk/detail/queue/task.h>

namespace platter::scsi_disk::detail {

/// The processor that finds what each command will do to the medium, while the other one seeks and
/// transfers.
class command_parser {
public:
    command_parser(const drive_data& data, const media_channel& channel, const ranged_delay& decode)
        : data_(data), channel_(channel), decode_(decode) {}

    /// Fills in its use, its blocks, and when that will have been done.
    void parse(task& arrival);
    void reset() { free_at_ = {}; }

private:
    /// The time that a command takes before the drive acts on it.
    duration overhead_of(task& arrival, duration from);

    const drive_data& data_;
    const media_channel& channel_;
    kernel_clock clock_;
    ranged_delay decode_;
    duration free_at_{};
    /// The end of the last read or write to arrive, if that was a write.
    std::optional<std::uint64_t> last_write_end_;
};

}  // namespace platter::scsi_disk::detail
