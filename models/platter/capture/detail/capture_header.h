#pragma once

#include <platter/base/detail/text.h>
#include <platter/base/time.h>

#include <optional>

namespace platter::capture::detail {

using namespace platter::detail;

/// The indices of the first and the last digit of a value.
using index_range = std::pair<std::int64_t, std::int64_t>;

/// The "[7:0]" or "[3]" that a name ends in.
std::optional<index_range> range_in(std::string_view name);

/// A VCD's `$var`, a CSV's column or a session's channel.
struct variable {
    /// Its place in capture_header::scopes.
    std::size_t scope = 0;
    /// Without its range, or the backslash of an escaped name.
    std::string name;
    /// Two variables with one code are one signal.
    std::string code;
    std::uint32_t width = 0;
    std::optional<index_range> range;
    /// It is no real, string or event.
    bool is_logic = true;

    std::int64_t lowest_index() const { return range ? std::min(range->first, range->second) : 0; }
    /// How far from a value's last digit this index stands.
    std::optional<std::uint32_t> place_of(std::int64_t index) const;
    /// Moves a range out of the name. One that is not as wide picks a word of a memory, and stays.
    void split_off_range();
};

/// What a file says before its values.
struct capture_header {
    /// Whole paths, with dots. The first is empty.
    std::vector<std::string> scopes{""};
    std::vector<variable> variables;
    /// Says what a file that was cut short has lost of them.
    std::string loss;
    /// If the file states it.
    std::optional<duration> sample_period;
    /// It is from an analyser, and not from a simulator.
    bool sampled = false;
    /// It numbers its samples, and has no times until it is given their period.
    bool needs_period = false;

    std::string path_of(const variable& signal) const;
};

/// A rate such as "12.5 MHz" or "100000000", from 1 Hz to 1 THz.
std::optional<double> rate_in(std::string_view text);
duration period_of(double hertz);

/// A period such as "6.667ns" or a rate such as "150MHz", to the picosecond and up to 1 s.
std::optional<duration> parse_sample_period(std::string_view text);

}  // namespace platter::capture::detail
