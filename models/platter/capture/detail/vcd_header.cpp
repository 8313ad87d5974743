#include <platter/capture/detail/numbers.h>
#include <platter/capture/detail/vcd_header.h>

#include <fmt/core.h>

#include <cmath>
#include <unordered_map>

namespace platter::capture::detail {
namespace {

using words = std::vector<std::string>;

constexpr std::size_t most_variables = 2'000'000;
constexpr std::size_t most_scopes = 250'000;

/// Passes over the rest of a `$keyword ... $end`.
void skip_section(token_reader& tokens, std::string_view keyword) {
    for (std::string_view word; (word = tokens.next()) != "$end";) {
        if (word.empty()) {
            tokens.fail_at_end(
                fmt::format("the file ends before the $end of {}", in_quotes(keyword)));
        }
    }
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
    const auto hertz = rate_in(comment[5] + comment[6]);
    return hertz ? std::optional(period_of(*hertz)) : std::nullopt;
}

/// sigrok-cli may put lines like "META samplerate: 100000000" first. Returns the word after them.
std::string_view read_meta_lines(token_reader& tokens, capture_header& header) {
    std::string_view word = tokens.next();
    for (bool is_rate = false; !word.empty() && word[0] != '$'; word = tokens.next()) {
        if (const auto hertz = is_rate ? rate_in(word) : std::nullopt) {
            header.sample_period = period_of(*hertz);
        }
        is_rate = word == "samplerate:";
    }
    return word;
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
    signal.split_off_range();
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
        tokens.count_as_declared(whole.size());
        const auto [place, added] = numbers_.try_emplace(whole, paths_.size());
        if (added) {
            if (paths_.size() > most_scopes) {
                tokens.fail("it has more scopes than the limit of 250,000; dump fewer");
            }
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

vcd_declarations read_declarations(token_reader& tokens) {
    vcd_declarations found;
    capture_header& header = found.header;
    scope_stack scopes(header.scopes);
    std::string word(read_meta_lines(tokens, header));
    for (; word != "$enddefinitions"; word = tokens.next()) {
        if (word.empty()) {
            tokens.fail_at_end("the file ends before $enddefinitions");
        }
        if (word == "$dumpvars" || word[0] == '#') {
            found.pending = word;
            break;
        }
        if (word == "$var") {
            if (header.variables.size() == most_variables) {
                tokens.fail("it has more variables than the limit of 2,000,000; dump fewer");
            }
            header.variables.push_back(read_variable(tokens, scopes.top()));
        } else if (word == "$scope") {
            scopes.enter(tokens);
        } else if (word == "$upscope") {
            scopes.leave(tokens);
        } else if (word == "$timescale") {
            found.timescale_fs = read_timescale(tokens);
        } else if (word == "$comment") {
            const auto period = period_in(read_section(tokens, word));
            header.sample_period = period ? period : header.sample_period;
        } else if (word[0] != '$') {
            tokens.fail(fmt::format("expected a declaration, but found {}", in_quotes(word)));
        } else if (word != "$end") {
            skip_section(tokens, word);
        }
    }
    tokens.end_declarations();
    return found;
}

}  // namespace platter::capture::detail
