#include <platter/base/detail/time_units.h>
#include <platter/report/detail/report_parts.h>
#include <platter/scsi/protocol.h>

#include <nlohmann/json.hpp>

#include <algorithm>

namespace platter {
namespace {

using json = nlohmann::ordered_json;

json ns_or_null(std::optional<duration> time) {
    return time && *time != never ? json(detail::whole_ns(*time)) : json();
}

json id_or_null(std::optional<unsigned> id) {
    return id ? json(*id) : json();
}

json entry_of(const command_record& command) {
    const scsi::result& outcome = command.outcome;
    json entry{{"step", command.step.value_or(0)},
               {"host", id_or_null(command.host)},
               {"target", id_or_null(command.target)},
               {"lun", id_or_null(command.lun())},
               {"tag", id_or_null(outcome.tag)},
               {"cdb", to_hex(command.cdb)},
               {"status", outcome.status ? json(*outcome.status) : json()},
               {"data_in", to_hex(outcome.data_in)},
               {"data_bytes", outcome.data_bytes},
               {"messages_in", to_hex(outcome.messages_in)},
               {"start_ns", ns_or_null(outcome.start)},
               {"end_ns", ns_or_null(outcome.end)},
               {"ending", detail::name_of(outcome.how)}};
    if (!command.step) {
        entry.erase("step");
    }
    return entry;
}

json entry_of(const scsi::bus_event& event) {
    return {{"phase", phase_name(event)},         {"start_ns", ns_or_null(event.start)},
            {"end_ns", ns_or_null(event.end)},    {"host", id_or_null(event.initiator)},
            {"target", id_or_null(event.target)}, {"meaning", meaning(event)},
            {"bytes", to_hex(event.data)},        {"count", event.count}};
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

std::string_view result_of(const rule_record& rule) {
    if (rule.count.violations > 0) {
        return rule.fails() ? "failed" : "excused";
    }
    return rule.count.checks > 0 ? "passed" : "not_exercised";
}

json entry_of(const rule_record& rule) {
    json entry{{"rule", rule.count.checked->id},
               {"result", result_of(rule)},
               {"checks", rule.count.checks},
               {"violations", rule.count.violations},
               {"worst_margin_ns", ns_or_null(rule.count.worst_margin)},
               {"severity", to_string(rule.level)},
               {"waived", rule.waived}};
    if (!rule.not_checked.empty()) {
        entry["not_checked"] = rule.not_checked;
    }
    return entry;
}

json entry_of(const requirement_record& tried) {
    constexpr std::array results{"passed", "failed", "skipped"};
    return {{"step", tried.step},
            {"id", tried.id},
            {"statement", tried.statement},
            {"source", tried.source},
            {"result", results[static_cast<int>(tried.outcome)]},
            {"reason", tried.reason},
            {"target", tried.target},
            {"command", tried.command ? json(*tried.command) : json()}};
}

json entry_of(const power_record& spent) {
    return {{"target", spent.target},
            {"mode", spent.use.mode},
            {"time_ns", ns_or_null(spent.use.time)},
            {"energy_j", spent.use.joules}};
}

json entry_of(const coverage_point& point) {
    return {{"group", point.group}, {"name", point.name}, {"hits", point.hits}};
}

template <class Record>
json entries_of(const std::vector<Record>& records) {
    json list = json::array();
    for (const Record& record : records) {
        list.push_back(entry_of(record));
    }
    return list;
}

/// Fills the empty list of a report's text. A tree of all the commands would take thrice its size.
std::string with_commands(const std::string& text, const std::vector<command_record>& commands) {
    constexpr std::string_view opening = "\n  \"commands\": [";
    constexpr std::size_t usual_entry = 420;
    std::size_t size = text.size();
    for (const command_record& command : commands) {
        size += usual_entry + 3 * command.outcome.data_in.size();
    }
    const std::size_t cut = text.find(opening) + opening.size();
    std::string whole;
    whole.reserve(size);
    whole.append(text, 0, cut);
    for (const command_record& command : commands) {
        whole += &command == commands.data() ? "\n    " : ",\n    ";
        whole += detail::json_line(command);
    }
    whole += commands.empty() ? "" : "\n  ";
    whole.append(text, cut);
    return whole;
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

std::string_view detail::name_of(scsi::ending how) {
    switch (how) {
        case scsi::ending::bus_free: return "bus_free";
        case scsi::ending::selection_timeout: return "selection_timeout";
        case scsi::ending::reset: return "reset";
        case scsi::ending::abandoned: return "abandoned";
        case scsi::ending::linked: return "linked";
        case scsi::ending::unfinished: break;
    }
    return "unfinished";
}

std::string detail::json_line(const command_record& command) {
    return entry_of(command).dump();
}

std::string detail::json_line(const sector_record& sector) {
    return json{{"time_ns", ns_or_null(sector.time)},
                {"id", to_hex(sector.id)},
                {"id_ok", sector.id_ok},
                {"data_ok", sector.data == "good"},
                {"data", sector.data},
                {"burst_bits", sector.burst_bits},
                {"written", sector.written},
                {"drive", sector.drive},
                {"cylinder", sector.cylinder},
                {"head", sector.head},
                {"sector", sector.sector},
                {"flagged_bad", sector.flagged_bad}}
        .dump();
}

std::string detail::json_line(const seek_record& seek) {
    return json{{"start_ns", ns_or_null(seek.start)},
                {"end_ns", ns_or_null(seek.end)},
                {"drive", seek.drive},
                {"steps", seek.steps}}
        .dump();
}

std::string detail::coverage_json(const std::vector<coverage_point>& points, std::uint64_t runs,
                                  std::uint64_t failed_runs) {
    const json root{{"version", 1},
                    {"runs", runs},
                    {"failed_runs", failed_runs},
                    {"coverage", entries_of(points)}};
    return root.dump(2, ' ', false, json::error_handler_t::replace) + "\n";
}

std::optional<unsigned> command_record::lun() const {
    return outcome.lun || cdb.size() < 2 ? outcome.lun
                                         : std::optional<unsigned>(scsi::cdb_view(cdb).lun());
}

bool report::passed() const {
    return !problem &&
           std::none_of(requirements.begin(), requirements.end(),
                        [](const requirement_record& tried) {
                            return tried.outcome == requirement_record::result::failed;
                        }) &&
           std::all_of(steps.begin(), steps.end(),
                       [](const step_record& step) { return step.failures.empty(); }) &&
           std::none_of(rules.begin(), rules.end(),
                        [](const rule_record& rule) { return rule.fails(); });
}

std::string to_json(const report& results) {
    json root;
    root["version"] = 1;
    root["passed"] = results.passed();
    root["seed"] = results.seed;
    root["sim_time_ns"] = ns_or_null(results.sim_time);
    root["failures"] = failures_of(results);
    if (!results.repeat.empty()) {
        root["repeat"] = results.repeat;
    }
    root["commands"] = json::array();
    if (!results.phases.empty()) {
        root["phases"] = entries_of(results.phases);
    }
    root["sectors"] = json::array();
    root["seeks"] = json::array();
    root["track_format"] = results.track_format.empty() ? json() : json(results.track_format);
    root["notes"] = results.notes;
    root["violations"] = entries_of(results.violations);
    root["rules"] = entries_of(results.rules);
    root["requirements"] = entries_of(results.requirements);
    if (!results.power.empty()) {
        root["power"] = entries_of(results.power);
    }
    root["coverage"] = entries_of(results.coverage);
    return with_commands(root.dump(2, ' ', false, json::error_handler_t::replace) + "\n",
                         results.commands);
}

}  // namespace platter
