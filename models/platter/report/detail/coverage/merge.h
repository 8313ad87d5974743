#pragma once

#include <platter/report/report.h>

namespace platter::detail {

struct merged_coverage {
    std::vector<coverage_point> points;
    std::uint64_t runs = 0;
    std::uint64_t failed_runs = 0;
};

/// Sums the reports of runs, and earlier sums; a file that is named twice counts once. Throws
/// input_error, also if `output`, which the caller means to write, is one of them.
merged_coverage merge_reports(const std::vector<std::string>& reports,
                              const std::optional<std::string>& output);

}  // namespace platter::detail
