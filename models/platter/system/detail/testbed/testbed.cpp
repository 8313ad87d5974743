#include <platter/system/detail/testbed/disk_target.h>
#include <platter/system/detail/testbed/rtl_target.h>
#include <platter/system/detail/testbed/testbed.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

void read_scsi_options(const json_value& spec, scsi::standard bus,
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
    options.scsi2 = bus == scsi::standard::scsi2;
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

scsi::initiator_options read_host_options(const json_value& spec, level link, scsi::standard bus) {
    constexpr unsigned longest_delay_ns = 10'000'000;
    spec.allow_keys({"id", "ack_delay_ns", "parity", "select_pulse_ns", "arbitrate", "atn",
                     "send_id", "disconnect", "disconnect_timeout", "sync", "wide"});
    scsi::initiator_options options;
    options.id = spec.unsigned_or("id", options.id, 0, spec.bool_or("wide", false) ? 15 : 7);
    options.link = link;
    options.ack_delay = spec.unsigned_or("ack_delay_ns", 0, 0, longest_delay_ns) * 1ns;
    options.parity = spec.bool_or("parity", bus != scsi::standard::sasi);
    options.send_id = spec.bool_or("send_id", true);
    if (const json_value* pulse = spec.find("select_pulse_ns")) {
        options.select_pulse = pulse->as_unsigned(1, longest_delay_ns) * 1ns;
    }
    if (bus != scsi::standard::sasi) {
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

/// Unless `width` says otherwise, a bus is as wide as its widest device, and narrow for RTL.
bool is_wide_bus(const json_value& spec, scsi::standard kind, bool rtl_on_bus) {
    if (const json_value* width = spec.find("width")) {
        const unsigned lines = width->as_unsigned(8, kind == scsi::standard::scsi2 ? 16 : 8);
        if (lines != 8 && lines != 16) {
            width->fail("a bus has 8 data lines or 16");
        }
        return lines == 16;
    }
    const auto any = [&](std::string_view key, auto is_wide) {
        return std::any_of(spec.at(key).items().begin(), spec.at(key).items().end(), is_wide);
    };
    return kind == scsi::standard::scsi2 && !rtl_on_bus &&
           (any("hosts", [](const json_value* entry) { return entry->bool_or("wide", false); }) ||
            any("targets", [](const json_value* entry) { return is_wide_disk(*entry); }));
}

}  // namespace

testbed::testbed(const json_value& spec, const conditions& run, std::optional<level> forced_link,
                 verify::findings& findings, file_ledger& files, stand_in* rtl)
    : rtl_(rtl) {
    spec.allow_keys({"$schema", "bus", "level", "start", "cable", "wired_or_glitch_ns", "hosts",
                     "targets", "width"});
    const auto kind =
        static_cast<scsi::standard>(spec.at("bus").as_choice({"sasi", "scsi1", "scsi2"}));
    const level own_link = read_level(spec.find("level"), level::pins);
    const bool rtl_on_bus = rtl != nullptr && rtl->describe().on_bus;
    const level link = rtl_on_bus ? level::pins : forced_link.value_or(own_link);
    const json_value* start = spec.find("start");
    const bool cold = start != nullptr && start->as_choice({"ready", "cold"}) == 1;
    wide_ = is_wide_bus(spec, kind, rtl_on_bus);
    bus_ = std::make_unique<scsi::bus>("bus", read_cable(spec, link, 200ns),
                                       wide_ ? scsi::width::wide : scsi::width::narrow);
    const auto spindle_sync = std::make_shared<scsi_disk::spindle_cable>();

    if (const json_value* glitch = spec.find("wired_or_glitch_ns")) {
        const duration width = glitch->as_unsigned(1, 399) * 1ns;
        glitch->blame([&] { bus_->add_wired_or_glitch(width); });
    }

    // The first device attached is where the bus is observed.
    add_hosts(spec.at("hosts"), link, kind);
    for (const json_value* entry : at_least_one(spec.at("targets"))) {
        const unsigned id =
            entry->unsigned_or("id", 0, 0, wide_ && (is_wide_disk(*entry) || rtl_on_bus) ? 15 : 7);
        if (find_host(id) != nullptr || find_target(id) != nullptr || rtl_id_ == id) {
            entry->fail(fmt::format("two devices have the ID {}", id));
        }
        target_context context{
            id, *bus_, link, forced_link, run, cold, findings, files, kind == scsi::standard::sasi};
        context.spindle_sync = spindle_sync;
        context.standard = kind;
        context.wide_bus = wide_;
        context.rtl = is_for_rtl(false, id) ? rtl : nullptr;
        context.hosts_have_parity = !rtl_on_bus || rtl->describe().plays != stand_in::role::host ||
                                    rtl->describe().drives_parity;
        const bool replaced =
            context.rtl != nullptr && rtl->describe().plays != stand_in::role::drive;
        targets_.push_back(replaced ? make_rtl_target(*entry, context)
                                    : make_target(*entry, context));
        if (context.rtl != nullptr && !rtl->is_plugged()) {
            rtl->refuse("unit", fmt::format("target {} of the system has no {} drive at this unit",
                                            id, rtl->describe().drive_cables));
        }
        targets_.back()->declare(declared_);
        if (declared_.pulse_selection && targets_.size() > 1) {
            entry->fail("a controller in pulse mode must be the only one on its bus");
        }
    }
    if (rtl != nullptr && !rtl_id_) {
        rtl->refuse("id", "the scenario's system has no device of this role with this ID");
    }
    for (const auto& station : hosts_) {
        for (const auto& device : targets_) {
            if (declared_.scsi1[device->id()] || declared_.shugart_1610[device->id()]) {
                station->initiator().note_scsi1_target(device->id());
            }
        }
    }
    checker_ = std::make_unique<scsi::checker>("checker", *bus_, findings, declared_);
}

bool testbed::is_for_rtl(bool among_hosts, unsigned id) {
    const bool chosen = rtl_ != nullptr && !rtl_id_ && rtl_->describe().id.value_or(id) == id &&
                        (rtl_->describe().plays == stand_in::role::host) == among_hosts;
    rtl_id_ = chosen ? id : rtl_id_;
    return chosen;
}

void testbed::add_hosts(const json_value& list, level link, scsi::standard kind) {
    declared_.bus = kind;
    for (const json_value* entry : at_least_one(list)) {
        if (entry != list.items().front() && kind == scsi::standard::sasi) {
            entry->fail("a SASI bus has no arbitration, and so only one host");
        }
        const unsigned id = entry->unsigned_or("id", 7, 0, highest_id());
        if (find_host(id) != nullptr || rtl_id_ == id) {
            entry->fail(fmt::format("two devices have the ID {}", id));
        }
        if (is_for_rtl(true, id)) {
            plug_into_bus(*rtl_, *bus_);
            declare_rtl(*rtl_, id, declared_);
            continue;
        }
        host& added = *hosts_.emplace_back(
            std::make_unique<host>(suit_rtl(read_host_options(*entry, link, kind), rtl_), kind));
        if (list.items().size() > 1 && kind != scsi::standard::sasi &&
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

roster testbed::devices() const {
    roster all{{}, {}, declared_.ignores_parity};
    for (const auto& station : hosts_) {
        all.hosts.push_back(station.get());
    }
    for (const auto& device : targets_) {
        all.targets.push_back(device.get());
    }
    return all;
}

void testbed::trace(vcd_writer& vcd) {
    bus_->trace(vcd);
    if (rtl_ != nullptr) {
        rtl_->trace(vcd);
    }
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
