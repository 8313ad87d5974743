#pragma once

#include <platter/report/detail/command_assembler.h>

#include <map>

namespace platter::detail {

/// Finds which of a bus's phases are each command's own, by following them as an initiator would.
/// Neither times nor IDs can tell that once commands overlap.
class phase_owners {
public:
    phase_owners();
    phase_owners(const phase_owners&) = delete;
    phase_owners& operator=(const phase_owners&) = delete;

    /// The phases that are `numbered` count from 0.
    void add(const scsi::bus_event& event, bool numbered);
    /// The phases end here, or go on after a gap.
    void finish(duration now) { follower_.finish(now); }

    /// The number of the first phase and the count, for each of its connections. It forgets them.
    std::vector<std::size_t> take(const scsi::result& command);

private:
    struct owner {
        std::vector<std::size_t> runs;
        /// The end of its first connection.
        duration first_left{};
    };

    command_assembler follower_{[](const command_record& /*ended*/) {}};
    /// By when they were selected.
    std::map<duration, owner> owners_;
    duration now_{};
};

}  // namespace platter::detail
