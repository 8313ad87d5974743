#include <platter/verify/rule.h>

namespace platter::verify {

std::string describe_limit(const rule& row) {
    if (row.min && row.max) {
        return platter::to_string(*row.min) + " to " + platter::to_string(*row.max);
    }
    if (row.min) {
        return "at least " + platter::to_string(*row.min);
    }
    return row.max ? "at most " + platter::to_string(*row.max) : "";
}

std::string_view to_string(severity level) {
    return level == severity::error ? "error" : "warning";
}

}  // namespace platter::verify
