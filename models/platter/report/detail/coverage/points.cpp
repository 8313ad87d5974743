#include <platter/report/detail/coverage/points.h>

#include <algorithm>
#include <set>

namespace platter::detail {

coverage_sum::coverage_sum(const std::vector<coverage_point>& points) {
    for (const coverage_point& point : points) {
        add(point);
    }
}

void coverage_sum::add(const coverage_point& point) {
    const auto [place, is_new] = places_.try_emplace({point.group, point.name}, points_.size());
    if (is_new) {
        points_.push_back({point.group, point.name});
    }
    std::uint64_t& hits = points_[place->second].hits;
    hits = std::min(hits + std::min(point.hits, most_hits), most_hits);
}

std::vector<coverage_point> coverage_sum::points() const {
    std::map<std::string_view, std::size_t> ranks;
    for (const char* group :
         {"commands", "statuses", "messages", "phases", "sense", "cache", "rules"}) {
        ranks.try_emplace(group, ranks.size());
    }
    for (const coverage_point& point : points_) {
        ranks.try_emplace(point.group, ranks.size());
    }
    std::vector<coverage_point> sorted = points_;
    std::stable_sort(sorted.begin(), sorted.end(), [&](const auto& a, const auto& b) {
        return ranks.at(a.group) < ranks.at(b.group);
    });
    return sorted;
}

void add_rule_coverage(report& results, const std::vector<const verify::rule_table*>& tables) {
    coverage_sum sum(results.coverage);
    std::set<std::string_view> listed;
    results.unwatched_rules.clear();
    for (const rule_record& rule : results.rules) {
        listed.insert(rule.count.checked->id);
        sum.add({"rules", std::string(rule.count.checked->id), rule.count.checks});
    }
    for (const verify::rule_table* table : tables) {
        for (const verify::rule& row : *table) {
            sum.add({"rules", std::string(row.id)});
            if (listed.insert(row.id).second) {
                results.unwatched_rules.push_back(&row);
            }
        }
    }
    results.coverage = sum.points();
}

}  // namespace platter::detail
