#include <platter/base/detail/time_units.h>
#include <platter/base/time.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace platter {
namespace {

struct time_unit {
    std::string_view name;
    duration size;
    int decimals;
};

constexpr std::array<time_unit, 4> printed_units{
    {{"s", 1s, 12}, {"ms", 1ms, 9}, {"us", 1us, 6}, {"ns", 1ns, 3}}};

std::optional<duration> unit_named(std::string_view name) {
    for (const time_unit& unit : printed_units) {
        if (unit.name == name) {
            return unit.size;
        }
    }
    if (name == "\u00b5s" || name == "\u03bcs") {
        return 1us;
    }
    if (name == "min") {
        return 1min;
    }
    if (name == "h") {
        return 1h;
    }
    return std::nullopt;
}

}  // namespace

std::string to_string(duration time) {
    const duration size = std::chrono::abs(std::max(time, -never));
    const time_unit* unit = printed_units.data();
    while (size < unit->size && unit != &printed_units.back()) {
        ++unit;
    }
    std::string number =
        fmt::format("{}.{:0{}}", size / unit->size, (size % unit->size).count(), unit->decimals);
    number.erase(number.find_last_not_of('0') + 1);
    if (number.back() == '.') {
        number.pop_back();
    }
    return fmt::format("{}{} {}", time < 0ns ? "-" : "", number, unit->name);
}

std::optional<duration> detail::parse_duration(std::string_view text) {
    double number = 0;
    const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    text.remove_prefix(rest - text.data());
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    const auto unit = unit_named(text);
    if (error != std::errc{} || !unit || !(number >= 0)) {
        return std::nullopt;
    }
    const double count = number * in_ns(*unit);
    return count <= in_ns(longest_run) ? from_ns(count) : never;
}

}  // namespace platter
