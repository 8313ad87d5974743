#pragma once

#include <platter/verify/rule.h>

namespace platter {

/// A kind of link, by its name on the command line, and the rules that its checker judges.
struct bus_rules {
    std::string_view bus;
    const verify::rule_table* rules = nullptr;
};

/// What only a capture can break, on any bus.
const verify::rule_table& capture_rules();

std::vector<bus_rules> rule_catalogue();

/// Throws input_error, with the nearest id, if no bus has this rule.
const verify::rule& find_rule(std::string_view id);

}  // namespace platter
