#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/vcd_header.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_map>

namespace platter::capture::detail {
namespace {

using words = std::vector<std::string>;

template <class Number>
std::optional<Number> whole_number(std::string_view text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    return parsed.ec == std::errc{} && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

/// The first words of a section.
words read_section(token_reader& tokens, std::string_view keyword) {
    constexpr std::size_t most_kept = 32;
    words found;
    while (found.size() < most_kept) {
        const std::string_view word = tokens.next();
        if (word.empty()) {
            break;
        }
        if (word == "$end") {
            return found;
        }
        if ((word == "$var" || word == "$scope") && keyword != "$comment") {
            tokens.fail(fmt::format("the {} before this has no $end", keyword));
        }
        found.emplace_back(word);
    }
    skip_section(tokens, keyword);
    return found;
}

std::string joined(const words& parts, std::size_t from, std::string_view between) {
    std::string text;
    for (std::size_t i = from; i < parts.size(); ++i) {
        text += i > from && parts[i][0] != '[' ? between : "";
        text += parts[i];
    }
    return text;
}

/// Such as "244ns" or "12.5MHz", in the first of `units`, each a thousand of the last.
std::optional<double> scaled_number(const std::string& text, const names& units) {
    double value = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
    const auto unit = std::find(units.begin(), units.end(), lower_case(parsed.ptr));
    if (parsed.ec != std::errc{} || unit == units.end()) {
        return std::nullopt;
    }
    value *= std::pow(1000.0, static_cast<double>(unit - units.begin()));
    return value >= 1 && value <= 1e18 ? std::optional(value) : std::nullopt;
}

std::uint64_t read_timescale(token_reader& tokens) {
    const std::string text = joined(read_section(tokens, "$timescale"), 0, "");
    const auto fs = scaled_number(text, {"fs", "ps", "ns", "us", "ms", "s"});
    if (!fs) {
        tokens.fail(
            fmt::format("the timescale {} is no time from 1 fs to 1000 s", in_quotes(text)));
    }
    return std::llround(*fs);
}

/// "Acquisition with 1/3 channels at 100 MHz"
std::optional<duration> period_in(const words& comment) {
    if (comment.size() != 7 || comment[0] != "Acquisition") {
        return std::nullopt;
    }
    const auto hz = scaled_number(comment[5] + comment[6], {"hz", "khz", "mhz", "ghz"});
    return hz ? std::optional(duration{nearest(1e12 / *hz)}) : std::nullopt;
}

variable read_variable(token_reader& tokens, std::size_t scope) {
    const words parts = read_section(tokens, "$var");
    if (parts.size() < 4) {
        tokens.fail("a $var needs a type, a width, a code and a name");
    }
    const auto width = whole_number<std::uint32_t>(parts[1]);
    if (!width) {
        tokens.fail(fmt::format("the width {} is not a whole number", in_quotes(parts[1])));
    }
    variable signal{scope, joined(parts, 3, " "), parts[2], *width, std::nullopt};
    const std::string type = lower_case(parts[0]);
    signal.is_logic =
        *width > 0 && type != "string" && type != "event" && type.find("real") == std::string::npos;
    // Any other index picks a word of a memory, and is part of the name.
    if (const auto range = range_in(signal.name);
        range && std::abs(range->first - range->second) + 1 == signal.width) {
        signal.range = range;
        signal.name.resize(signal.name.rfind('['));
    }
    if (signal.name.size() > 1 && signal.name[0] == '\\') {
        signal.name.erase(0, 1);
    }
    return signal;
}

/// A scope that is opened again keeps its number.
class scope_stack {
public:
    explicit scope_stack(std::vector<std::string>& paths) : paths_(paths) {}

    std::size_t top() const { return open_.empty() ? 0 : open_.back(); }

    void enter(token_reader& tokens) {
        constexpr std::size_t longest_path = 8192;
        const std::string name = joined(read_section(tokens, "$scope"), 1, " ");
        std::string whole = paths_[top()];
        whole += (whole.empty() || name.empty() ? "" : ".") + name;
        if (whole.size() > longest_path) {
            tokens.fail("a scope's path is longer than the limit of 8,192 bytes");
        }
        const auto [place, added] = numbers_.emplace(whole, paths_.size());
        if (added) {
            paths_.push_back(whole);
        }
        open_.push_back(place->second);
    }

    void leave(token_reader& tokens) {
        read_section(tokens, "$upscope");
        open_.resize(open_.size() - (open_.empty() ? 0 : 1));
    }

private:
    std::vector<std::string>& paths_;
    std::unordered_map<std::string, std::size_t> numbers_{{"", 0}};
    std::vector<std::size_t> open_;
};

}  // namespace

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

std::string vcd_header::path_of(const variable& signal) const {
    const std::string& scope = scopes[signal.scope];
    return scope.empty() ? signal.name : scope + "." + signal.name;
}

void skip_section(token_reader& tokens, std::string_view keyword) {
    const std::string name = in_quotes(keyword);
    for (std::string_view word; (word = tokens.next()) != "$end";) {
        if (word.empty()) {
            tokens.fail(fmt::format("the file ends before the $end of {}", name));
        }
    }
}

vcd_header read_header(token_reader& tokens, std::string& pending) {
    vcd_header header;
    scope_stack scopes(header.scopes);
    std::string word(tokens.next());
    // A byte order mark.
    word.erase(0, word.rfind("\xef\xbb\xbf", 0) == 0 ? 3 : 0);
    if (word.empty() || word[0] != '$') {
        tokens.fail(word.empty() ? "the file is empty"
                                 : "this is no VCD, FST or sigrok session: it starts with " +
                                       in_quotes(word));
    }
    for (; word != "$enddefinitions"; word = tokens.next()) {
        if (word.empty()) {
            tokens.fail("the file ends before $enddefinitions");
        }
        if (word == "$dumpvars" || word[0] == '#') {
            pending = word;
            return header;
        }
        if (word == "$var") {
            header.variables.push_back(read_variable(tokens, scopes.top()));
        } else if (word == "$scope") {
            scopes.enter(tokens);
        } else if (word == "$upscope") {
            scopes.leave(tokens);
        } else if (word == "$timescale") {
            header.timescale_fs = read_timescale(tokens);
        } else if (word == "$comment") {
            const auto period = period_in(read_section(tokens, word));
            header.sample_period = period ? period : header.sample_period;
        } else if (word[0] != '$') {
            tokens.fail(fmt::format("expected a declaration, but found {}", in_quotes(word)));
        } else if (word != "$end") {
            skip_section(tokens, word);
        }
    }
    return header;
}

}  // namespace platter::capture::detail
