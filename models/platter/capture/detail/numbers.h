#pragma once

#include <platter/base/detail/text.h>
#include <platter/base/time.h>

#include <charconv>
#include <optional>

namespace platter::capture::detail {

using namespace platter::detail;

template <class Number>
std::optional<Number> whole_number(std::string_view text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    return parsed.ec == std::errc{} && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

/// Such as "244ns" or "12.5 MHz", from 1 to 1e18 of the first of `units`, each a thousand of the
/// last.
std::optional<double> scaled_number(std::string_view text, const names& units);

/// A time of day is too far from 1970 for a duration, and too fine for a double.
struct long_time {
    std::int64_t seconds = 0;
    /// Less than a second either way.
    std::int64_t picoseconds = 0;

    bool is_negative() const { return seconds < 0 || picoseconds < 0; }
    /// Nothing if it is further than the longest run.
    std::optional<duration> since(const long_time& origin) const;
};

/// Such as "-0.000016460", "1,5" or "1.646E-05", in units of ten to `power` seconds.
std::optional<long_time> decimal_time(std::string_view text, int power);

/// Such as "2022-06-24T18:51:08.852112100+00:00".
std::optional<long_time> iso_time(std::string_view text);

}  // namespace platter::capture::detail
