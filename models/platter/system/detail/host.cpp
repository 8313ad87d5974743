#include <platter/scsi/detail/initiator/host_adapter.h>
#include <platter/system/detail/host.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

void read_scsi_options(const json_value& spec, host_standard bus,
                       scsi::initiator_options& options) {
    options.arbitrate = spec.bool_or("arbitrate", true);
    options.atn = spec.bool_or("atn", true);
    options.check_parity = options.parity;
    options.disconnect = spec.bool_or("disconnect", false);
    if (const json_value* terms = spec.find("sync")) {
        terms->allow_keys({"period_ns", "offset"});
        options.sync = {terms->at("period_ns").as_unsigned(100, 1020) * 1ns,
                        terms->at("offset").as_unsigned(0, 255)};
    }
    if (const json_value* time = spec.find("disconnect_timeout")) {
        options.disconnect_timeout = time->as_duration(1us, 24h);
    }
    options.scsi2 = bus == host_standard::scsi2;
    options.wide = spec.bool_or("wide", false);
    if (options.wide && !options.scsi2) {
        spec.at("wide").fail("only a scsi2 bus can be wide");
    }
    if ((options.disconnect || options.sync) && !(options.atn && options.send_id)) {
        spec.fail(R"("disconnect" and "sync" need a host with "atn" and "send_id")");
    }
    if (options.disconnect && !options.arbitrate) {
        spec.at("disconnect").fail("reselection needs a host that arbitrates");
    }
    if (options.arbitrate && options.select_pulse) {
        spec.at("select_pulse_ns").fail(R"(a pulse needs a host with "arbitrate": false)");
    }
}

scsi::initiator_options read_host_options(const json_value& spec, level link, host_standard bus) {
    constexpr unsigned longest_delay_ns = 10'000'000;
    spec.allow_keys({"id", "ack_delay_ns", "parity", "select_pulse_ns", "arbitrate", "atn",
                     "send_id", "disconnect", "disconnect_timeout", "sync", "wide"});
    scsi::initiator_options options;
    options.id = spec.unsigned_or("id", options.id, 0, spec.bool_or("wide", false) ? 15 : 7);
    options.link = link;
    options.ack_delay = spec.unsigned_or("ack_delay_ns", 0, 0, longest_delay_ns) * 1ns;
    options.parity = spec.bool_or("parity", bus != host_standard::sasi);
    options.send_id = spec.bool_or("send_id", true);
    if (const json_value* pulse = spec.find("select_pulse_ns")) {
        options.select_pulse = pulse->as_unsigned(1, longest_delay_ns) * 1ns;
    }
    if (bus != host_standard::sasi) {
        read_scsi_options(spec, bus, options);
        return options;
    }
    for (const std::string_view key :
         {"arbitrate", "atn", "disconnect", "wide", "sync", "disconnect_timeout"}) {
        if (const json_value* feature = spec.find(key);
            feature != nullptr &&
            (key == "sync" || key == "disconnect_timeout" || feature->as_bool())) {
            feature->fail("a SASI bus does not have this");
        }
    }
    return options;
}

/// Does without the lines that a target which is RTL lacks.
scsi::initiator_options suit_rtl(scsi::initiator_options options, const stand_in* rtl) {
    if (rtl != nullptr && rtl->describe().on_bus && rtl->describe().plays != stand_in::role::host) {
        options.check_parity = options.check_parity && rtl->describe().drives_parity;
        if (!rtl->describe().has_atn) {
            options.atn = options.disconnect = false;
            options.sync.reset();
        }
    }
    return options;
}

}  // namespace

host::host(const json_value& spec, level link, host_standard bus, const stand_in* rtl)
    : standard_(bus),
      options_(suit_rtl(read_host_options(spec, link, bus), rtl)),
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
