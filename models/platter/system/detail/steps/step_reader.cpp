#include <platter/base/detail/time_units.h>
#include <platter/suites/detail/conformance/conformance_step.h>
#include <platter/suites/detail/random/random_step.h>
#include <platter/system/detail/steps/command_step.h>
#include <platter/system/detail/steps/fault_keys.h>

#include <fmt/format.h>

#include <algorithm>

namespace platter::detail {
namespace {

std::unique_ptr<step> read_wait(const step_source& source, step_context& context) {
    source.spec.allow_keys({"wait"});
    const duration length = source.spec.at("wait").as_duration(0ns, longest_run);
    context.waited += length;
    if (context.waited > longest_run) {
        source.spec.at("wait").fail("the waits add up to more than 50 days, the longest run");
    }
    return make_step(
        [&context, length](const step::callback& done) { context.alarms.set(length, done); });
}

std::unique_ptr<step> read_reset(const step_source& source, step_context& context) {
    source.spec.allow_keys({"reset", "host"});
    if (!source.spec.at("reset").as_bool()) {
        source.spec.at("reset").fail("this can only be true; leave the step out for no reset");
    }
    host& station = read_address(source.spec, nullptr, context.system).known_host(source.spec);
    return make_step(
        [&station](const step::callback& done) { station.initiator().start_reset(done); });
}

std::unique_ptr<step> read_fault(const step_source& source, step_context& context) {
    source.spec.allow_keys({"fault", "target", "lun"});
    const json_value& spec = source.spec.at("fault");
    const step_address address = read_address(source.spec, nullptr, context.system);
    target& device = address.known_target(source.spec);
    fault what;
    if (lower_case(spec.at("kind").as_string()) == "bus_reset") {
        allow_fault_keys(spec, {});
        what = [station = &address.known_host(source.spec)](bool active) {
            if (active) {
                station->initiator().start_reset([] {});
            }
        };
    } else if (scope_of_line(spec) == "scsi") {
        const line_fault broken = read_line_fault(spec, {"scsi"});
        what = spec.blame([&] { return context.system.bus().make_fault(broken); });
    } else {
        what = device.make_fault(spec, address.lun);
    }
    return make_step(
        [&device, what, when = read_fault_schedule(spec, address.lun)](const step::callback& done) {
            device.faults().inject(what, when);
            done();
        });
}

std::vector<std::unique_ptr<step>> read_members(const step_source& source, std::string_view key,
                                                step_context& context) {
    source.spec.allow_keys({key});
    std::vector<std::unique_ptr<step>> members;
    for (const json_value* member : source.spec.at(key).items()) {
        members.push_back(read_step({*member, source.number}, context));
    }
    return members;
}

std::unique_ptr<step> read_parallel(const step_source& source, step_context& context) {
    return in_parallel(read_members(source, "parallel", context));
}

std::unique_ptr<step> read_sequence(const step_source& source, step_context& context) {
    return in_sequence(read_members(source, "sequence", context));
}

std::unique_ptr<step> read_conformance_step(const step_source& source, step_context& context) {
    constexpr std::size_t most_suites = 100;
    source.spec.allow_keys({"conformance", "host", "target"});
    if (!source.spec.at("conformance").as_bool()) {
        source.spec.at("conformance").fail("this can only be true; leave the step out for none");
    }
    if (++context.conformance_steps > most_suites) {
        source.spec.fail("a scenario has at most 100 of these steps");
    }
    const step_address address = read_address(source.spec, nullptr, context.system);
    address.known_host(source.spec);
    if (!address.known_target(source.spec).block_bytes(0)) {
        source.spec.fail(fmt::format("target {} has no drive at LUN 0", address.target_id));
    }
    return make_conformance_step(source.number, context, *address.from, *address.device);
}

std::unique_ptr<step> read_random(const step_source& source, step_context& context) {
    if (context.system.hosts().empty()) {
        step_address{}.known_host(source.spec);
    }
    const std::shared_ptr<step> traffic = read_random_step(source, context);
    return make_step([&context, traffic](const step::callback& done) {
        context.guard.wake();
        traffic->start(done);
    });
}

struct step_kind {
    std::string_view key;
    std::unique_ptr<step> (*read)(const step_source&, step_context&);
};

constexpr std::array<step_kind, 11> step_kinds{{
    {"read", read_read_step},
    {"write", read_write_step},
    {"format", read_format_step},
    {"cdb", read_cdb_step},
    {"wait", read_wait},
    {"reset", read_reset},
    {"fault", read_fault},
    {"parallel", read_parallel},
    {"sequence", read_sequence},
    {"conformance", read_conformance_step},
    {"random", read_random},
}};

const step_kind& find_kind(const json_value& spec) {
    const step_kind* found = nullptr;
    for (const step_kind& kind : step_kinds) {
        if (spec.find(kind.key) == nullptr) {
            continue;
        }
        if (found != nullptr) {
            spec.fail(fmt::format(R"(a step does one thing, but this has both "{}" and "{}")",
                                  found->key, kind.key));
        }
        found = &kind;
    }
    if (found == nullptr) {
        names keys;
        for (const step_kind& kind : step_kinds) {
            keys.push_back(kind.key);
        }
        const std::string cause = fmt::format("a step needs one of {}", fmt::join(keys, ", "));
        const names others = cdb_step_keys();
        keys.insert(keys.end(), others.begin(), others.end());
        spec.allow_keys(keys);
        spec.fail(cause);
    }
    return *found;
}

}  // namespace

std::string_view kind_of_step(const json_value& spec) {
    return find_kind(spec).key;
}

std::unique_ptr<step> read_step(const step_source& source, step_context& context) {
    return find_kind(source.spec).read(source, context);
}

}  // namespace platter::detail
