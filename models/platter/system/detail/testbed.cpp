#include <platter/system/detail/testbed.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

template <class Device>
Device* with_id(const std::vector<std::unique_ptr<Device>>& devices, unsigned id) {
    const auto found = std::find_if(devices.begin(), devices.end(),
                                    [id](const auto& device) { return device->id() == id; });
    return found == devices.end() ? nullptr : found->get();
}

const std::vector<const json_value*>& at_least_one(const json_value& list) {
    if (list.items().empty()) {
        list.fail("the list is empty, and a system needs one");
    }
    return list.items();
}

}  // namespace

testbed::testbed(const json_value& spec, const conditions& run, std::optional<level> forced_link,
                 verify::findings& findings, file_ledger& files) {
    spec.allow_keys({"$schema", "bus", "level", "start", "cable", "hosts", "targets"});
    spec.at("bus").as_choice({"sasi"});
    const level own_link = read_level(spec.find("level"), level::pins);
    const level link = forced_link.value_or(own_link);
    const json_value* start = spec.find("start");
    const bool cold = start != nullptr && start->as_choice({"ready", "cold"}) == 1;
    bus_ = std::make_unique<scsi::bus>("bus", read_cable(spec, link, 200ns));

    // The first device attached is where the bus is observed.
    for (const json_value* entry : at_least_one(spec.at("hosts"))) {
        if (!hosts_.empty()) {
            entry->fail("a SASI bus has no arbitration, and so only one host");
        }
        bus_->attach(
            hosts_.emplace_back(std::make_unique<host>(*entry, link))->initiator().connector());
    }
    scsi::profile declared;
    for (const json_value* entry : at_least_one(spec.at("targets"))) {
        const unsigned id = entry->unsigned_or("id", 0, 0, 7);
        if (find_host(id) != nullptr || find_target(id) != nullptr) {
            entry->fail(fmt::format("two devices have the ID {}", id));
        }
        targets_.push_back(
            make_target(*entry, {id, *bus_, link, forced_link, run, cold, findings, files}));
        targets_.back()->declare(declared);
        if (declared.pulse_selection && targets_.size() > 1) {
            entry->fail("a controller in pulse mode must be the only one on its bus");
        }
    }
    checker_ = std::make_unique<scsi::checker>("checker", *bus_, findings, declared);
}

host* testbed::find_host(unsigned id) const {
    return with_id(hosts_, id);
}

target* testbed::find_target(unsigned id) const {
    return with_id(targets_, id);
}

void testbed::trace(vcd_writer& vcd) {
    bus_->trace(vcd);
    for (const auto& device : targets_) {
        device->trace(vcd,
                      device == targets_.front() ? "" : fmt::format("target{}.", device->id()));
    }
}

void testbed::finish() {
    checker_->finish();
    for (const auto& device : targets_) {
        device->finish();
    }
}

}  // namespace platter::detail
