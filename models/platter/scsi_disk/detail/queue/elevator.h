#pragma once

#include <platter/scsi_disk/detail/queue/task.h>

#include <vector>

namespace platter::scsi_disk::detail {

/// Orders commands by their blocks, in sweeps in and out: Conner 501-072 chapter 3, Tagged Command
/// Queuing.
class elevator {
public:
    /// From two or more that are free to run, in the order that they came.
    task_handle choose(std::vector<task_handle> free) const;
    /// The heads go to this one's blocks. `arrivals` is how many commands have come so far.
    void move_to(const extent& blocks, std::uint64_t arrivals);

private:
    std::uint32_t place_ = 0;
    bool inward_ = true;
    /// One that comes for the same place later waits for the next sweep, so as to starve no other.
    std::uint64_t arrivals_before_ = 0;
    std::uint64_t last_end_ = 0;
};

/// The first that matches, or null.
template <class Tasks, class Match>
task_handle first_of(const Tasks& tasks, Match match) {
    const auto found = std::find_if(tasks.begin(), tasks.end(),
                                    [&](const task_handle& each) { return match(*each); });
    return found != tasks.end() ? *found : nullptr;
}

}  // namespace platter::scsi_disk::detail
