#include <platter/report/detail/description/reader.h>

namespace platter::detail {
namespace {

void read_scsi_options(const json_value& spec, scsi::standard bus,
                       scsi::initiator_options& options) {
    options.arbitrate = spec.bool_or("arbitrate", true);
    options.atn = spec.bool_or("atn", true);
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

void read_behaviour(const json_value& spec, scsi::standard bus, scsi::initiator_options& options) {
    constexpr unsigned longest_delay_ns = 10'000'000;
    spec.allow_keys({"id", "ack_delay_ns", "parity", "select_pulse_ns", "arbitrate", "atn",
                     "send_id", "disconnect", "disconnect_timeout", "sync", "wide"});
    options.ack_delay = spec.unsigned_or("ack_delay_ns", 0, 0, longest_delay_ns) * 1ns;
    options.send_id = spec.bool_or("send_id", true);
    if (const json_value* pulse = spec.find("select_pulse_ns")) {
        options.select_pulse = pulse->as_unsigned(1, longest_delay_ns) * 1ns;
    }
    if (bus != scsi::standard::sasi) {
        read_scsi_options(spec, bus, options);
        return;
    }
    for (const std::string_view key :
         {"arbitrate", "atn", "disconnect", "wide", "sync", "disconnect_timeout"}) {
        if (const json_value* feature = spec.find(key);
            feature != nullptr &&
            (key == "sync" || key == "disconnect_timeout" || feature->as_bool())) {
            feature->fail("a SASI bus does not have this");
        }
    }
}

/// Does without the lines that a target which is RTL lacks.
scsi::initiator_options suit_rtl(scsi::initiator_options options, const rtl_traits* rtl) {
    if (rtl != nullptr && rtl->on_bus && rtl->plays != rtl_role::host) {
        options.check_parity = options.check_parity && rtl->drives_parity;
        if (!rtl->has_atn) {
            options.atn = options.disconnect = false;
            options.sync.reset();
        }
    }
    return options;
}

}  // namespace

scsi::initiator_options read_host(const json_value& spec, const system_description& system,
                                  const read_context& context) {
    const bool sasi = system.standard == scsi::standard::sasi;
    scsi::initiator_options options;
    options.link = system.bus.link;
    options.wide = spec.bool_or("wide", false);
    options.parity = spec.bool_or("parity", !sasi);
    options.check_parity = options.parity && !sasi;
    options.id = spec.unsigned_or("id", options.id, 0, options.wide || !context.for_run ? 15 : 7);
    if (context.for_run) {
        read_behaviour(spec, system.standard, options);
    } else if (spec.find("sync") != nullptr) {
        // A capture shows the terms themselves.
        options.sync.emplace();
    }
    return suit_rtl(options, context.rtl);
}

}  // namespace platter::detail
