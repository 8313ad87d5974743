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
    spec.allow_keys(
        {"$schema", "bus", "level", "start", "cable", "wired_or_glitch_ns", "hosts", "targets"});
    const auto kind =
        static_cast<host_standard>(spec.at("bus").as_choice({"sasi", "scsi1", "scsi2"}));
    const level own_link = read_level(spec.find("level"), level::pins);
    const level link = forced_link.value_or(own_link);
    const json_value* start = spec.find("start");
    const bool cold = start != nullptr && start->as_choice({"ready", "cold"}) == 1;
    bus_ = std::make_unique<scsi::bus>("bus", read_cable(spec, link, 200ns));

    if (const json_value* glitch = spec.find("wired_or_glitch_ns")) {
        const duration width = glitch->as_unsigned(1, 399) * 1ns;
        glitch->blame([&] { bus_->add_wired_or_glitch(width); });
    }

    // The first device attached is where the bus is observed.
    add_hosts(spec.at("hosts"), link, kind);
    for (const json_value* entry : at_least_one(spec.at("targets"))) {
        const unsigned id = entry->unsigned_or("id", 0, 0, 7);
        if (find_host(id) != nullptr || find_target(id) != nullptr) {
            entry->fail(fmt::format("two devices have the ID {}", id));
        }
        targets_.push_back(make_target(*entry, {id, *bus_, link, forced_link, run, cold, findings,
                                                files, kind == host_standard::sasi}));
        targets_.back()->declare(declared_);
        if (declared_.pulse_selection && targets_.size() > 1) {
            entry->fail("a controller in pulse mode must be the only one on its bus");
        }
    }
    checker_ = std::make_unique<scsi::checker>("checker", *bus_, findings, declared_);
}

void testbed::add_hosts(const json_value& list, level link, host_standard kind) {
    declared_.bus = kind == host_standard::sasi ? scsi::standard::sasi : scsi::standard::scsi1;
    for (const json_value* entry : at_least_one(list)) {
        if (!hosts_.empty() && kind == host_standard::sasi) {
            entry->fail("a SASI bus has no arbitration, and so only one host");
        }
        if (const unsigned id = entry->unsigned_or("id", 7, 0, 7); find_host(id) != nullptr) {
            entry->fail(fmt::format("two devices have the ID {}", id));
        }
        host& added = *hosts_.emplace_back(std::make_unique<host>(*entry, link, kind));
        if (list.items().size() > 1 && kind != host_standard::sasi &&
            !(added.options().arbitrate && added.options().send_id)) {
            entry->fail("a host that shares its bus with another must arbitrate and send its ID");
        }
        bus_->attach(added.initiator().connector());
        declared_.sends_no_parity[added.id()] = !added.options().parity;
        declared_.ignores_parity[added.id()] = !added.options().check_parity;
    }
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
