#include <platter/scsi/detail/initiator/host_adapter.h>
#include <platter/suites/detail/host.h>

#include <fmt/core.h>

namespace platter::detail {
host::host(const scsi::initiator_options& options, scsi::standard bus)
    : standard_(bus),
      options_(options),
      initiator_(std::make_unique<scsi::initiator>(fmt::format("host{}", id()).c_str(), options_)) {
}

std::string host::describe_wait() const {
    return initiator_->internals().describe_wait();
}

void host::queue_job(lane which, std::function<void()> job) {
    auto& waiting = jobs_[which];
    waiting.push_back(std::move(job));
    ++job_count_;
    if (waiting.size() == 1) {
        waiting.front()();
    }
}

void host::end_job(lane which) {
    auto& waiting = jobs_[which];
    waiting.pop_front();
    --job_count_;
    if (!waiting.empty()) {
        waiting.front()();
    } else if (which >= first_new_lane) {
        jobs_.erase(which);
    }
}

void host::send(scsi::command order, std::function<void(scsi::result)> done) {
    if (!abandoned_) {
        initiator_->submit(std::move(order), std::move(done));
    }
}

void host::abandon() {
    abandoned_ = true;
    initiator_->internals().report_unfinished();
}

bool host::has_prepared(unsigned target, unsigned lun) const {
    const auto found = prepared_.find(target);
    return found != prepared_.end() && found->second.first == initiator_->resets() &&
           found->second.second == lun;
}

void host::note_prepared(unsigned target, std::optional<unsigned> lun) {
    prepared_[target] = {initiator_->resets(), lun};
}

}  // namespace platter::detail
