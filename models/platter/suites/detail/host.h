#pragma once

#include <platter/scsi/initiator.h>
#include <platter/scsi/profile.h>

#include <deque>
#include <map>

namespace platter::detail {

/// One entry of a system's `hosts`: an initiator, and what its driver remembers.
class host {
public:
    host(const scsi::initiator_options& options, scsi::standard bus);

    /// What the command under way is waiting for.
    std::string describe_wait() const;

    unsigned id() const { return options_.id; }
    scsi::standard standard() const { return standard_; }
    const scsi::initiator_options& options() const { return options_; }
    scsi::initiator& initiator() { return *initiator_; }

    /// Jobs in one lane run in turn, so that no step's commands come between another's drive
    /// parameters and its transfer. A host that disconnects has a lane for each target.
    using lane = unsigned;
    lane lane_for(unsigned target) const { return options_.disconnect ? target : 0; }
    lane new_lane() { return next_lane_++; }
    /// Runs `job` once those before it have called end_job().
    void queue_job(lane which, std::function<void()> job);
    void end_job(lane which);
    bool busy() const { return job_count_ > 0; }

    void send(scsi::command order, std::function<void(scsi::result)> done);
    /// The run is over. The commands under way are reported as far as they have come.
    void abandon();

    /// Whether the last drive made ready at this target, since any reset, is this one.
    bool has_prepared(unsigned target, unsigned lun) const;
    void note_prepared(unsigned target, std::optional<unsigned> lun);

private:
    /// Those below it are the targets' own.
    static constexpr lane first_new_lane = 16;

    scsi::standard standard_;
    scsi::initiator_options options_;
    std::unique_ptr<scsi::initiator> initiator_;
    std::map<lane, std::deque<std::function<void()>>> jobs_;
    std::size_t job_count_ = 0;
    lane next_lane_ = first_new_lane;
    bool abandoned_ = false;
    /// By target: the count of resets, and the LUN.
    std::map<unsigned, std::pair<std::uint64_t, std::optional<unsigned>>> prepared_;
};

}  // namespace platter::detail
