#include <platter/base/detail/file_ledger.h>
#include <platter/report/detail/coverage/merge.h>
#include <platter/report/detail/coverage/points.h>

#include <nlohmann/json.hpp>

#include <fstream>
#include <set>

namespace platter::detail {
namespace {

/// A long report is far more than a config may be, so only the keys that matter here are kept.
std::unique_ptr<json_document> open_report(const path& file) {
    constexpr std::uintmax_t longest_read_whole = 4 << 20;
    std::error_code unknown;
    const std::uintmax_t size = std::filesystem::file_size(file, unknown);
    if (unknown || size <= longest_read_whole) {
        return std::make_unique<json_document>(file);
    }
    std::ifstream text(file, std::ios::binary);
    if (text.peek() != '{') {
        // It is in another encoding, or no report.
        return std::make_unique<json_document>(file);
    }
    const auto keep = [&](int depth, nlohmann::json::parse_event_t event, nlohmann::json& value) {
        if (depth > static_cast<int>(json_document::max_depth)) {
            fail_file(file, "its values are nested too deeply for a report");
        }
        return depth != 1 || event != nlohmann::json::parse_event_t::key || value == "version" ||
               value == "passed" || value == "runs" || value == "failed_runs" ||
               value == "coverage";
    };
    try {
        return std::make_unique<json_document>(nlohmann::json::parse(text, keep, true, true).dump(),
                                               printable(file.string()), "");
    } catch (const nlohmann::json::exception& error) {
        const std::string_view cause = error.what();
        fail_file(file, printable(cause.substr(cause.find("] ") + 2, 200)));
    }
}

void add_report(merged_coverage& all, coverage_sum& sum, const json_value& root) {
    constexpr auto most = static_cast<std::int64_t>(coverage_sum::most_hits);
    constexpr unsigned most_runs = 0xffff'ffff;
    if (!root.is_object() || root.find("version") == nullptr || root.find("coverage") == nullptr) {
        root.fail(R"(this has no "version" and "coverage"; give a file that --report has written)");
    }
    if (root.at("version").as_integer(0, most) != 1) {
        root.at("version").fail("only a report of version 1 can be read");
    }
    if (root.find("runs") != nullptr) {
        all.runs += root.at("runs").as_unsigned(0, most_runs);
        all.failed_runs += root.at("failed_runs").as_unsigned(0, most_runs);
    } else {
        ++all.runs;
        all.failed_runs += root.at("passed").as_bool() ? 0 : 1;
    }
    for (const json_value* point : root.at("coverage").items()) {
        sum.add({point->at("group").as_string(), point->at("name").as_string(),
                 static_cast<std::uint64_t>(point->at("hits").as_integer(0, most))});
    }
}

}  // namespace

merged_coverage merge_reports(const std::vector<std::string>& reports,
                              const std::optional<std::string>& output) {
    merged_coverage all;
    coverage_sum sum;
    file_ledger files;
    std::set<path> seen;
    for (const std::string& file : reports) {
        if (file.empty()) {
            throw input_error("REPORT: the name is empty");
        }
        if (seen.insert(resolved(file)).second) {
            add_report(all, sum, open_report(file)->root());
        }
        files.add_config(file);
    }
    if (output) {
        files.add_log(*output);
    }
    all.points = sum.points();
    return all;
}

}  // namespace platter::detail
