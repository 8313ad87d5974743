#include <platter/report/detail/page/phase_owners.h>

namespace platter::detail {

phase_owners::phase_owners() {
    follower_.on_phases = [this](duration selected, std::size_t first, std::size_t end) {
        owner& found = owners_[selected];
        std::vector<std::size_t>& runs = found.runs;
        if (runs.empty() || runs[runs.size() - 2] + runs.back() != first) {
            runs.insert(runs.end(), {first, 0});
        }
        runs.back() += end - first;
        found.first_left = runs.size() == 2 ? now_ : found.first_left;
    };
}

void phase_owners::add(const scsi::bus_event& event, bool numbered) {
    now_ = event.end;
    follower_.add(event, numbered);
}

// A host's own time for a selection is not quite the lines'. It lies in the command's first
// connection, or on a slow cable just before.
std::vector<std::size_t> phase_owners::take(const scsi::result& command) {
    auto found = owners_.upper_bound(command.selected);
    if (found != owners_.begin() && std::prev(found)->second.first_left >= command.selected) {
        --found;
    }
    if (found == owners_.end() || found->first > command.end) {
        return {};
    }
    return std::move(owners_.extract(found).mapped().runs);
}

}  // namespace platter::detail
