#include <platter/scsi/detail/host_adapter.h>
#include <platter/system/detail/host.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

scsi::initiator_options read_host_options(const json_value& spec, level link) {
    constexpr unsigned longest_delay_ns = 10'000'000;
    spec.allow_keys({"id", "ack_delay_ns", "parity", "select_pulse_ns", "arbitrate", "atn",
                     "disconnect", "sync", "wide"});
    for (const std::string_view key : {"arbitrate", "atn", "disconnect", "wide", "sync"}) {
        if (const json_value* feature = spec.find(key);
            feature != nullptr && (key == "sync" || feature->as_bool())) {
            feature->fail("a SASI bus does not have this");
        }
    }
    scsi::initiator_options options;
    options.id = spec.unsigned_or("id", options.id, 0, 7);
    options.link = link;
    options.ack_delay = spec.unsigned_or("ack_delay_ns", 0, 0, longest_delay_ns) * 1ns;
    options.parity = spec.bool_or("parity", false);
    if (const json_value* pulse = spec.find("select_pulse_ns")) {
        options.select_pulse = pulse->as_unsigned(1, longest_delay_ns) * 1ns;
    }
    return options;
}

}  // namespace

host::host(const json_value& spec, level link)
    : options_(read_host_options(spec, link)),
      initiator_(std::make_unique<scsi::initiator>(fmt::format("host{}", id()).c_str(), options_)) {
}

void host::queue_job(std::function<void()> job) {
    jobs_.push_back(std::move(job));
    if (jobs_.size() == 1) {
        jobs_.front()();
    }
}

void host::end_job() {
    jobs_.pop_front();
    if (!jobs_.empty()) {
        jobs_.front()();
    }
}

void host::send(scsi::command order, std::function<void(scsi::result)> done) {
    if (abandoned_) {
        return;
    }
    awaiting_ = std::move(done);
    initiator_->submit(std::move(order), [this](scsi::result outcome) {
        if (const auto listener = std::exchange(awaiting_, nullptr)) {
            listener(std::move(outcome));
        }
    });
}

void host::abandon() {
    abandoned_ = true;
    const auto listener = std::exchange(awaiting_, nullptr);
    if (auto outcome = initiator_->internals().unfinished(); listener && outcome) {
        listener(std::move(*outcome));
    }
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
