#include <platter/scsi_disk/detail/queue/elevator.h>

#include <algorithm>

namespace platter::scsi_disk::detail {

task_handle elevator::choose(std::vector<task_handle> free) const {
    if (auto sequel =
            first_of(free, [&](const task& each) { return each.blocks.lba == last_end_; })) {
        return sequel;
    }
    if (auto here = first_of(free, [&](const task& each) {
            return each.blocks.lba == place_ && each.arrival < arrivals_before_;
        })) {
        return here;
    }
    std::stable_sort(free.begin(), free.end(), [](const task_handle& a, const task_handle& b) {
        return a->blocks.lba < b->blocks.lba;
    });
    const task_handle ahead =
        first_of(free, [&](const task& each) { return each.blocks.lba > place_; });
    auto behind = std::find_if(free.rbegin(), free.rend(),
                               [&](const task_handle& each) { return each->blocks.lba < place_; });
    if (behind == free.rend() || (inward_ && ahead)) {
        return ahead ? ahead : free.front();
    }
    // On the way out, a run of sequential commands is still taken from its start.
    while (behind + 1 != free.rend() && behind[1]->blocks.end() == (*behind)->blocks.lba) {
        ++behind;
    }
    return *behind;
}

void elevator::move_to(const extent& blocks, std::uint64_t arrivals) {
    if (blocks.lba != place_ && (blocks.lba != last_end_ || inward_)) {
        inward_ = blocks.lba > place_;
        place_ = blocks.lba;
        arrivals_before_ = arrivals;
    }
    last_end_ = blocks.end();
}

}  // namespace platter::scsi_disk::detail
