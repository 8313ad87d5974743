#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/capture_header.h>
#include <platter/capture/detail/numbers.h>

namespace platter::capture::detail {

std::optional<index_range> range_in(std::string_view name) {
    const std::size_t open = name.rfind('[');
    if (open == std::string_view::npos || open == 0 || name.back() != ']') {
        return std::nullopt;
    }
    const std::string_view inside = name.substr(open + 1, name.size() - open - 2);
    const std::size_t colon = inside.find(':');
    const auto first = whole_number<std::int32_t>(inside.substr(0, colon));
    const auto last = colon == std::string_view::npos
                          ? first
                          : whole_number<std::int32_t>(inside.substr(colon + 1));
    return first && last ? std::optional(index_range{*first, *last}) : std::nullopt;
}

std::optional<std::uint32_t> variable::place_of(std::int64_t index) const {
    if (index < lowest_index() || index - lowest_index() >= width) {
        return std::nullopt;
    }
    return static_cast<std::uint32_t>(std::abs(index - (range ? range->second : 0)));
}

void variable::split_off_range() {
    if (const auto found = range_in(name);
        found && std::abs(found->first - found->second) + 1 == width) {
        range = found;
        name.resize(name.find_last_not_of(' ', name.rfind('[') - 1) + 1);
    }
}

std::string capture_header::path_of(const variable& signal) const {
    const std::string& scope = scopes[signal.scope];
    return scope.empty() ? signal.name : scope + "." + signal.name;
}

std::optional<double> rate_in(std::string_view text) {
    std::optional<double> hertz = scaled_number(text, {"hz", "khz", "mhz", "ghz"});
    hertz = hertz ? hertz : scaled_number(text, {""});
    return hertz <= 1e12 ? hertz : std::nullopt;
}

std::optional<duration> parse_sample_period(std::string_view text) {
    std::optional<duration> period = parse_duration(text);
    if (const auto ps = scaled_number(text, {"ps", "ns", "us", "ms", "s"})) {
        period = duration{nearest(*ps)};
    } else if (const auto hertz = scaled_number(text, {"hz", "khz", "mhz", "ghz"})) {
        period = period_of(*hertz);
    }
    return period <= duration{1s} ? period : std::nullopt;
}

duration period_of(double hertz) {
    return duration{nearest(1e12 / hertz)};
}

}  // namespace platter::capture::detail
