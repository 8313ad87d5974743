#include <platter/base/detail/text.h>
#include <platter/core/detail/vcd_groups.h>

#include <fmt/format.h>

namespace platter::detail {

bool vcd_groups::wants(const std::string& scope, std::string_view name) {
    scopes_.insert(scope);
    const std::string whole = lower_case(fmt::format("{}.{}.", scope, name));
    const auto is_among = [&](const std::vector<std::string>& groups) {
        bool found = false;
        for (const std::string& group : groups) {
            if (whole.rfind(lower_case(group) + ".", 0) == 0) {
                used_.insert(group);
                found = true;
            }
        }
        return found;
    };
    const bool skipped = is_among(skip_);
    const bool wanted = (is_among(only_) || only_.empty()) && !skipped;
    any_wanted_ = any_wanted_ || wanted;
    return wanted;
}

std::string vcd_groups::mistake() const {
    for (const auto* groups : {&only_, &skip_}) {
        for (const std::string& group : *groups) {
            if (used_.count(group) == 0) {
                return fmt::format("no scope or signal is called {}; the scopes are {}",
                                   in_quotes(group), fmt::join(scopes_, ", "));
            }
        }
    }
    return any_wanted_ || used_.empty() ? "" : "the chosen groups leave no signal";
}

}  // namespace platter::detail
