#pragma once

#include <set>
#include <string>
#include <vector>

namespace platter::detail {

/// Chooses a VCD's signals by the groups of vcd_writer::options, in any letter case.
class vcd_groups {
public:
    vcd_groups(std::vector<std::string> only, std::vector<std::string> skip)
        : only_(std::move(only)), skip_(std::move(skip)) {}

    /// Every signal must be offered, with its dotted scope.
    bool wants(const std::string& scope, std::string_view name);
    /// What is wrong with the choice among those offered; empty if nothing is.
    std::string mistake() const;

private:
    std::vector<std::string> only_;
    std::vector<std::string> skip_;
    std::set<std::string> used_;
    std::set<std::string> scopes_;
    bool any_wanted_ = false;
};

}  // namespace platter::detail
