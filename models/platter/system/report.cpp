#include <platter/base/detail/time_units.h>
#include <platter/system/report.h>

#include <nlohmann/json.hpp>

#include <algorithm>

namespace platter {
namespace {

using json = nlohmann::ordered_json;

json ns_or_null(std::optional<duration> time) {
    return time && *time != never ? json(detail::whole_ns(*time)) : json();
}

std::string_view name_of(scsi::ending how) {
    switch (how) {
        case scsi::ending::bus_free: return "bus_free";
        case scsi::ending::selection_timeout: return "selection_timeout";
        case scsi::ending::reset: return "reset";
        case scsi::ending::unfinished: break;
    }
    return "unfinished";
}

json entry_of(const command_record& command) {
    const scsi::result& outcome = command.outcome;
    return {{"step", command.step},
            {"host", command.host},
            {"target", command.target},
            {"cdb", to_hex(command.cdb)},
            {"status", outcome.status ? json(*outcome.status) : json()},
            {"data_in", to_hex(outcome.data_in)},
            {"data_bytes", outcome.data_bytes},
            {"messages_in", to_hex(outcome.messages_in)},
            {"start_ns", ns_or_null(outcome.start)},
            {"end_ns", ns_or_null(outcome.end)},
            {"ending", name_of(outcome.how)}};
}

json entry_of(const verify::violation& found) {
    return {{"rule", found.rule},
            {"time_ns", ns_or_null(found.time)},
            {"message", found.message},
            {"device", found.device},
            {"measured_ns", ns_or_null(found.measured)},
            {"severity", to_string(found.level)},
            {"waived", found.waived}};
}

json entry_of(const rule_record& rule) {
    return {{"rule", rule.count.checked->id},
            {"checks", rule.count.checks},
            {"violations", rule.count.violations},
            {"worst_margin_ns", ns_or_null(rule.count.worst_margin)},
            {"severity", to_string(rule.level)},
            {"waived", rule.waived}};
}

template <class Record>
json entries_of(const std::vector<Record>& records) {
    json list = json::array();
    for (const Record& record : records) {
        list.push_back(entry_of(record));
    }
    return list;
}

json failures_of(const report& results) {
    json list = json::array();
    for (std::size_t step = 0; step < results.steps.size(); ++step) {
        for (const std::string& message : results.steps[step].failures) {
            list.push_back({{"step", step}, {"message", message}});
        }
    }
    if (results.problem) {
        list.push_back({{"step", nullptr}, {"message", *results.problem}});
    }
    return list;
}

}  // namespace

bool report::passed() const {
    return !problem && std::all_of(steps.begin(), steps.end(), [](const step_record& step) {
        return step.failures.empty();
    }) && std::none_of(rules.begin(), rules.end(), [](const rule_record& rule) {
        return rule.fails();
    });
}

std::string to_json(const report& results) {
    json root;
    root["version"] = 1;
    root["passed"] = results.passed();
    root["seed"] = results.seed;
    root["sim_time_ns"] = ns_or_null(results.sim_time);
    root["failures"] = failures_of(results);
    root["commands"] = entries_of(results.commands);
    root["sectors"] = json::array();
    root["violations"] = entries_of(results.violations);
    root["rules"] = entries_of(results.rules);
    return root.dump(2, ' ', false, json::error_handler_t::replace) + "\n";
}

}  // namespace platter
