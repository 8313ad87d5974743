#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/numbers.h>

#include <algorithm>
#include <array>
#include <ctime>

namespace platter::capture::detail {
namespace {

constexpr std::array<std::int64_t, 13> powers_of_ten = [] {
    std::array<std::int64_t, 13> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) {
        powers[i] = 10 * powers[i - 1];
    }
    return powers;
}();

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
    const bool found = text.substr(0, prefix.size()) == prefix;
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits =
        text.substr(0, std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
    text.remove_prefix(digits.size());
    return digits;
}

/// The first digit is worth ten to `power` seconds. Returns false if they are too many.
bool add_digits(long_time& time, std::string_view digits, std::int64_t power) {
    for (const char digit : digits) {
        const int value = digit - '0';
        if (power > 12 && value != 0) {
            return false;
        }
        if (power >= 0 && power <= 12) {
            time.seconds += value * powers_of_ten[power];
        } else if (power < 0 && power >= -12) {
            time.picoseconds += value * powers_of_ten[power + 12];
        } else if (power == -13 && value >= 5) {
            ++time.picoseconds;
        }
        --power;
    }
    return true;
}

/// The seconds in "Z", "+02", "+0200" or "+02:00".
std::optional<int> zone_offset(std::string_view text) {
    if (text.empty() || text == "Z" || text == "z") {
        return 0;
    }
    const int sign = take_prefix(text, "-") ? -1 : 1;
    if ((sign > 0 && !take_prefix(text, "+")) || text.size() < 2) {
        return std::nullopt;
    }
    const auto hours = whole_number<std::uint8_t>(text.substr(0, 2));
    text.remove_prefix(2);
    const auto minutes =
        whole_number<std::uint8_t>(text.empty() ? "00" : text.substr(text[0] == ':' ? 1 : 0));
    return hours && minutes ? std::optional(sign * (*hours * 3600 + *minutes * 60)) : std::nullopt;
}

}  // namespace

std::optional<double> scaled_number(std::string_view text, const names& units) {
    double value = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
    text.remove_prefix(parsed.ptr - text.data());
    take_prefix(text, " ");
    const auto unit = std::find(units.begin(), units.end(), lower_case(text));
    if (parsed.ec != std::errc{} || unit == units.end()) {
        return std::nullopt;
    }
    value *= std::pow(1000.0, static_cast<double>(unit - units.begin()));
    return value >= 1 && value <= 1e18 ? std::optional(value) : std::nullopt;
}

std::optional<duration> long_time::since(const long_time& origin) const {
    const std::chrono::seconds whole{seconds - origin.seconds};
    if (std::chrono::abs(whole) >= std::chrono::duration_cast<std::chrono::seconds>(longest_run)) {
        return std::nullopt;
    }
    return std::min(whole + duration{picoseconds - origin.picoseconds}, longest_run);
}

std::optional<long_time> decimal_time(std::string_view text, int power) {
    const bool negative = take_prefix(text, "-") || take_prefix(text, "\u2212");
    if (!negative) {
        take_prefix(text, "+");
    }
    const std::string_view whole = take_digits(text);
    const std::string_view fraction =
        take_prefix(text, ".") || take_prefix(text, ",") ? take_digits(text) : "";
    std::optional<std::int16_t> exponent = 0;
    if (take_prefix(text, "e") || take_prefix(text, "E")) {
        take_prefix(text, "+");
        exponent = whole_number<std::int16_t>(text);
        text = {};
    }
    if (!text.empty() || !exponent || (whole.empty() && fraction.empty())) {
        return std::nullopt;
    }
    long_time time;
    const std::int64_t tenths = power + *exponent - 1;
    if (!add_digits(time, whole, tenths + static_cast<std::int64_t>(whole.size())) ||
        !add_digits(time, fraction, tenths)) {
        return std::nullopt;
    }
    return negative ? long_time{-time.seconds, -time.picoseconds} : time;
}

std::optional<long_time> iso_time(std::string_view text) {
    constexpr std::array<int, 6> highest{9999, 12, 31, 23, 59, 60};
    constexpr std::string_view marks = "--T::";
    std::array<int, 6> fields{};
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const std::string_view digits = take_digits(text);
        fields[i] = whole_number<int>(digits).value_or(0);
        if (digits.size() != (i == 0 ? 4U : 2U) || fields[i] > highest[i] ||
            (i < marks.size() && !take_prefix(text, marks.substr(i, 1)) &&
             !(marks[i] == 'T' && take_prefix(text, " ")))) {
            return std::nullopt;
        }
    }
    long_time time;
    if (take_prefix(text, ".") || take_prefix(text, ",")) {
        add_digits(time, take_digits(text), -1);
    }
    const std::optional<int> offset = zone_offset(text);
    if (!offset) {
        return std::nullopt;
    }
    std::tm date{};
    date.tm_year = fields[0] - 1900;
    date.tm_mon = fields[1] - 1;
    date.tm_mday = fields[2];
    time.seconds = timegm(&date) + fields[3] * 3600 + fields[4] * 60 + fields[5] - *offset;
    return time;
}

}  // namespace platter::capture::detail
