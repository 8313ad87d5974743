#include <platter/report/detail/coverage/merge.h>
#include <platter/report/detail/report_parts.h>

#include "commands.h"

#include <fmt/core.h>

#include <algorithm>

namespace platter::runner {
namespace {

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
    const detail::merged_coverage all = detail::merge_reports(reports, output);
    print_coverage(all.points);
    std::cout << fmt::format(
        "{}{}\n", detail::counted(all.runs, "run"),
        all.failed_runs > 0 ? fmt::format(", of which {} failed", all.failed_runs) : "");
    if (output) {
        detail::write_file(*output, detail::coverage_json(all.points, all.runs, all.failed_runs));
    }
    return passed;
}

}  // namespace platter::runner
