#pragma once

#include <platter/base/detail/json.h>
#include <platter/scsi/initiator.h>

#include <deque>
#include <map>

namespace platter::detail {

/// One entry of a system's `hosts`: an initiator, and what its driver remembers.
class host {
public:
    host(const json_value& spec, level link);

    unsigned id() const { return options_.id; }
    duration ack_delay() const { return options_.ack_delay; }
    scsi::initiator& initiator() { return *initiator_; }

    /// Runs `job` once those before it have called end_job(), so that no step's commands come
    /// between another's drive parameters and its transfer.
    void queue_job(std::function<void()> job);
    void end_job();
    bool busy() const { return !jobs_.empty(); }

    void send(scsi::command order, std::function<void(scsi::result)> done);
    /// The run is over. The command under way is reported as far as it has come.
    void abandon();

    /// Whether the last drive made ready at this target, since any reset, is this one.
    bool has_prepared(unsigned target, unsigned lun) const;
    void note_prepared(unsigned target, std::optional<unsigned> lun);

private:
    scsi::initiator_options options_;
    std::unique_ptr<scsi::initiator> initiator_;
    std::deque<std::function<void()>> jobs_;
    std::function<void(scsi::result)> awaiting_;
    bool abandoned_ = false;
    /// By target: the count of resets, and the LUN.
    std::map<unsigned, std::pair<std::uint64_t, std::optional<unsigned>>> prepared_;
};

}  // namespace platter::detail
