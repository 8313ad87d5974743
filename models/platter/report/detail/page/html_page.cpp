#include <platter/base/detail/time_units.h>
#include <platter/report/detail/page/html_page.h>
#include <platter/report/detail/report_parts.h>

#include <nlohmann/json.hpp>

namespace platter::detail {
namespace page_parts {

using nlohmann::json;

/// The files of report/page, by name.
const std::map<std::string_view, std::string_view>& files() {
    static const std::map<std::string_view, std::string_view> all{
#include "page_files.inc"

#include <utility>
    };
    return all;
}

json exact_ns(std::optional<duration> time) {
    return time && *time != never ? json(in_ns(*time)) : json();
}

/// Its times count from the violation's.
json drawing_of(const edge_camera::picture& shot) {
    const auto pair_of = [&shot](const edge_camera::interval& times) {
        return json{in_ns(times.first - shot.found.time), in_ns(times.second - shot.found.time)};
    };
    json traces = json::array();
    for (const edge_camera::trace& line : shot.traces) {
        json edges = json::array();
        for (const auto& [time, value] : line.edges) {
            edges.push_back({in_ns(time - shot.found.time), value});
        }
        traces.push_back({{"name", line.name},
                          {"width", line.width},
                          {"involved", line.involved},
                          {"edges", std::move(edges)}});
    }
    return {{"rule", shot.found.rule},
            {"time", in_ns(shot.found.time)},
            {"time_ns", whole_ns(shot.found.time)},
            {"device", shot.found.device},
            {"message", shot.found.message},
            {"marked", shot.marked ? pair_of(*shot.marked) : json()},
            {"marks_cycle", shot.marks_cycle},
            {"view", pair_of(shot.view)},
            {"range", pair_of(shot.range)},
            {"traces", std::move(traces)}};
}

json facts_of(const report& results, page_record& record) {
    json facts{{"name", results.name},
               {"is_capture", record.is_capture},
               // As a number, JavaScript would round it.
               {"seed", std::to_string(results.seed)},
               {"start", in_ns(record.start)},
               {"pictures_of_any_rule", edge_camera::pictures_of_any_rule},
               {"pictures_per_rule", edge_camera::pictures_per_rule},
               {"rules", json::array()},
               {"pictures", json::array()}};
    for (const rule_record& rule : results.rules) {
        const verify::rule& row = *rule.count.checked;
        facts["rules"].push_back({{"min", exact_ns(row.min)},
                                  {"max", exact_ns(row.max)},
                                  {"limit", describe_limit(row)},
                                  {"margin", exact_ns(rule.count.worst_margin)},
                                  {"margin_text", describe_margin(rule)},
                                  {"statement", row.statement},
                                  {"source", row.source}});
    }
    for (const edge_camera::picture& shot : record.camera.finish()) {
        // A capture's check may withdraw a finding of its last instant.
        const auto is_shown = [&](const verify::violation& found) {
            return found.time == shot.found.time && found.rule == shot.found.rule;
        };
        if (shot.found.time != results.sim_time ||
            std::any_of(results.violations.begin(), results.violations.end(), is_shown)) {
            facts["pictures"].push_back(drawing_of(shot));
        }
    }
    return facts;
}

/// JSON with no "<" cannot end the element that holds it, whatever its strings say.
void append_data(std::string& page, const report& results, page_record& record) {
    std::string data =
        "{\"report\":" + to_json(results) + ",\"facts\":" +
        facts_of(results, record).dump(-1, ' ', false, json::error_handler_t::replace) +
        ",\"timeline\":";
    record.events.write(data);
    page.reserve(page.size() + data.size() + (1 << 17));
    for (const char letter : data) {
        letter == '<' ? page += "\\u003c" : page += letter;
    }
    page += '}';
}

}  // namespace page_parts

std::string to_html(report results, page_record& record) {
    for (const command_record& command : std::exchange(results.commands, {})) {
        record.events.add(command);
    }
    results.phases.clear();
    for (const verify::rule* row : results.unwatched_rules) {
        rule_record& idle = results.rules.emplace_back();
        idle.count.checked = row;
        idle.not_checked = "its link runs at tlm";
    }
    std::string page;
    std::string_view rest = page_parts::files().at("page.html");
    for (std::size_t at = 0; (at = rest.find("{{")) != std::string_view::npos;) {
        const std::size_t end = rest.find("}}", at);
        const std::string_view name = rest.substr(at + 2, end - at - 2);
        page += rest.substr(0, at);
        rest.remove_prefix(end + 2);
        if (name == "data") {
            page_parts::append_data(page, results, record);
        } else if (name == "verdict") {
            page += results.passed() ? "PASSED" : "FAILED";
        } else {
            page += page_parts::files().at(name);
        }
    }
    page += rest;
    return page;
}

}  // namespace platter::detail
