#pragma once

#include <platter/report/report.h>

#include <map>

namespace platter::detail {

/// A sum of coverage points, in which each group and name comes once.
class coverage_sum {
public:
    /// Larger whole numbers do not survive every JSON tool.
    static constexpr std::uint64_t most_hits = (std::uint64_t{1} << 53) - 1;

    coverage_sum() = default;
    explicit coverage_sum(const std::vector<coverage_point>& points);

    void add(const coverage_point& point);
    /// Group by group, and otherwise as they came.
    std::vector<coverage_point> points() const;

private:
    std::vector<coverage_point> points_;
    std::map<std::pair<std::string, std::string>, std::size_t> places_;
};

/// Adds a point for each rule of these tables and of the report, which its checks hit. Those
/// that the report lacks become its unwatched rules, so that every total of rules is the same.
void add_rule_coverage(report& results, const std::vector<const verify::rule_table*>& tables);

}  // namespace platter::detail
