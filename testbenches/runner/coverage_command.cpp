#include <platter/base/detail/file_ledger.h>
#include <platter/report/detail/coverage/points.h>
#include <platter/report/detail/report_parts.h>

#include "commands.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <set>

namespace platter::runner {
namespace {

using detail::json_document;
using detail::json_value;

/// A long report is far more than a config may be, so only the keys that matter here are kept.
std::unique_ptr<json_document> open_report(const detail::path& file) {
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
            detail::fail_file(file, "its values are nested too deeply for a report");
        }
        return depth != 1 || event != nlohmann::json::parse_event_t::key || value == "version" ||
               value == "passed" || value == "runs" || value == "failed_runs" ||
               value == "coverage";
    };
    try {
        return std::make_unique<json_document>(nlohmann::json::parse(text, keep, true, true).dump(),
                                               detail::printable(file.string()), "");
    } catch (const nlohmann::json::exception& error) {
        const std::string_view cause = error.what();
        detail::fail_file(file, detail::printable(cause.substr(cause.find("] ") + 2, 200)));
    }
}

struct merged_reports {
    detail::coverage_sum sum;
    std::uint64_t runs = 0;
    std::uint64_t failed_runs = 0;

    void add(const json_value& root) {
        constexpr auto most = static_cast<std::int64_t>(detail::coverage_sum::most_hits);
        constexpr unsigned most_runs = 0xffff'ffff;
        if (!root.is_object() || root.find("version") == nullptr ||
            root.find("coverage") == nullptr) {
            root.fail(
                R"(this has no "version" and "coverage"; give a file that --report has written)");
        }
        if (root.at("version").as_integer(0, most) != 1) {
            root.at("version").fail("only a report of version 1 can be read");
        }
        if (root.find("runs") != nullptr) {
            runs += root.at("runs").as_unsigned(0, most_runs);
            failed_runs += root.at("failed_runs").as_unsigned(0, most_runs);
        } else {
            ++runs;
            failed_runs += root.at("passed").as_bool() ? 0 : 1;
        }
        for (const json_value* point : root.at("coverage").items()) {
            sum.add({point->at("group").as_string(), point->at("name").as_string(),
                     static_cast<std::uint64_t>(point->at("hits").as_integer(0, most))});
        }
    }
};

void print_share(std::string_view title, std::size_t reached, std::size_t all) {
    // Rounded down, so that only a list with no hole shows 100.
    std::cout << fmt::format("{:<10} {:>4} of {:<4} {:>3} %\n", detail::printable(title), reached,
                             all, all == 0 ? 0 : 100 * reached / all);
}

void print_coverage(const std::vector<coverage_point>& points) {
    const auto is_hit = [](const coverage_point& point) { return point.hits > 0; };
    for (const coverage_point& point : points) {
        if (!is_hit(point)) {
            std::cout << fmt::format("hole  {:<9} {}\n", detail::printable(point.group),
                                     detail::printable(point.name));
        }
    }
    for (auto first = points.begin(); first != points.end();) {
        const auto end = std::find_if(first, points.end(), [first](const coverage_point& point) {
            return point.group != first->group;
        });
        print_share(first->group, std::count_if(first, end, is_hit), end - first);
        first = end;
    }
    print_share("all", std::count_if(points.begin(), points.end(), is_hit), points.size());
}

}  // namespace

exit_status merge_coverage(const std::vector<std::string>& reports,
                           const std::optional<std::string>& output) {
    merged_reports all;
    detail::file_ledger files;
    std::set<detail::path> seen;
    for (const std::string& file : reports) {
        if (file.empty()) {
            throw input_error("REPORT: the name is empty");
        }
        if (seen.insert(detail::resolved(file)).second) {
            all.add(open_report(file)->root());
        }
        files.add_config(file);
    }
    if (output) {
        files.add_log(*output);
    }
    const std::vector<coverage_point> points = all.sum.points();
    print_coverage(points);
    std::cout << fmt::format(
        "{}{}\n", detail::counted(all.runs, "run"),
        all.failed_runs > 0 ? fmt::format(", of which {} failed", all.failed_runs) : "");
    if (output) {
        detail::write_file(*output, detail::coverage_json(points, all.runs, all.failed_runs));
    }
    return passed;
}

}  // namespace platter::runner
