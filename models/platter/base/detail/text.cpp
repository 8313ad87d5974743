#include <platter/base/detail/text.h>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include <algorithm>

namespace platter::detail {
namespace {

constexpr std::size_t longest_quote = 80;

/// Edits between two names; swapping two neighbours counts as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::vector<std::size_t>> cost(a.size() + 1,
                                               std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lower;
}

std::string printable(std::string_view text) {
    namespace utf = boost::locale::utf;
    std::string safe;
    const char* const end = text.data() + text.size();
    for (const char* at = text.data(); at != end;) {
        const char* next = at;
        const utf::code_point code = utf::utf_traits<char>::decode(next, end);
        const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
        if (control || code == 0xfffe || code == 0xffff || !utf::is_valid_codepoint(code)) {
            safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(*at++));
        } else {
            safe.append(at, next);
            at = next;
        }
    }
    return safe;
}

std::string in_quotes(std::string_view text) {
    std::size_t length = std::min(text.size(), longest_quote);
    // Cuts between characters, which have at most three trailing bytes.
    while (length < text.size() && length > longest_quote - 3 &&
           boost::locale::utf::utf_traits<char>::is_trail(text[length])) {
        --length;
    }
    return fmt::format("\"{}{}\"", printable(text.substr(0, length)),
                       length < text.size() ? "..." : "");
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string suggest(std::string_view unknown, const names& valid) {
    const std::string typed = lower_case(unknown.substr(0, longest_quote));
    std::string_view closest;
    std::size_t fewest = std::string::npos;
    for (const std::string_view name : valid) {
        const bool part = typed.size() >= 3 && name.find(typed) != std::string_view::npos;
        const std::size_t edits = std::min(edit_distance(typed, name), part ? 2 : fewest);
        if (edits < fewest) {
            fewest = edits;
            closest = name;
        }
    }
    if (fewest <= std::max<std::size_t>(2, closest.size() / 3)) {
        // Names that only lack their last letter are the likeliest, as "scsi1" is for "scsi".
        names completed;
        std::copy_if(valid.begin(), valid.end(), std::back_inserter(completed),
                     [&](std::string_view name) {
                         return name.size() == typed.size() + 1 && name.rfind(typed, 0) == 0;
                     });
        if (!completed.empty()) {
            return fmt::format("did you mean \"{}\"?", fmt::join(completed, "\" or \""));
        }
        return fmt::format("did you mean \"{}\"?", closest);
    }
    return fmt::format("valid here: {}", fmt::join(valid, ", "));
}

names words_of(std::string_view text) {
    names found;
    while (!text.empty()) {
        found.push_back(text.substr(0, text.find(' ')));
        text.remove_prefix(std::min(found.back().size() + 1, text.size()));
    }
    return found;
}

}  // namespace platter::detail
