#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/capture/detail/signal_index.h>

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <strings.h>

namespace platter::capture::detail {
namespace {

using indexed_bits = std::map<std::int64_t, line_source>;

/// The bits from `first` on of a vector, or of variables that each hold a part of one.
void add_bits(indexed_bits& bits, const variable& signal, std::int64_t first) {
    constexpr std::int64_t most_bits = 64;
    const std::int64_t from = std::max(first, signal.lowest_index());
    for (std::int64_t index = from; index < from + most_bits; ++index) {
        if (const auto place = signal.place_of(index)) {
            bits.emplace(index, line_source{&signal, *place});
        }
    }
}

constexpr std::int64_t any_index = std::numeric_limits<std::int32_t>::min();

/// Letters and digits alone, without a mark of polarity.
std::string stem_of(std::string_view name) {
    std::string stem = lower_case(name);
    for (const std::string_view mark : {"_n", "_b", "_l"}) {
        if (stem.size() > 2 && stem.compare(stem.size() - 2, 2, mark) == 0) {
            stem.resize(stem.size() - 2);
        }
    }
    stem.erase(std::remove_if(stem.begin(), stem.end(),
                              [](unsigned char letter) { return std::isalnum(letter) == 0; }),
               stem.end());
    return stem;
}

}  // namespace

bool ends_in(std::string_view whole, std::string_view tail) {
    if (whole.size() < tail.size()) {
        return false;
    }
    const std::size_t from = whole.size() - tail.size();
    return (from == 0 || whole[from - 1] == '.') &&
           strncasecmp(whole.data() + from, tail.data(), tail.size()) == 0;
}

signal_index::signal_index(const vcd_header& header) : header_(header) {
    for (const variable& signal : header.variables) {
        if (signal.is_logic) {
            by_name_.emplace(lower_case(signal.name), &signal);
        }
    }
}

std::vector<const variable*> signal_index::named(const std::string& name) const {
    std::vector<const variable*> found;
    for (auto [at, end] = by_name_.equal_range(name); at != end; ++at) {
        found.push_back(at->second);
    }
    std::sort(found.begin(), found.end());
    return found;
}

std::map<std::size_t, std::vector<line_source>> signal_index::find(const line_group& group) const {
    const std::string name(group.name);
    const std::int64_t width = group.width();
    std::map<std::size_t, indexed_bits> scopes;
    for (const variable* signal : named(name)) {
        if (width > 1 || signal->width == 1) {
            add_bits(scopes[signal->scope], *signal, any_index);
        }
    }
    for (std::int64_t index = 0; width > 1 && index <= width; ++index) {
        for (const std::string& single :
             {fmt::format("{}{}", name, index), fmt::format("{}_{}", name, index),
              fmt::format("{}{}_n", name.substr(0, name.size() - 2), index)}) {
            for (const variable* signal : named(single)) {
                if (signal->width == 1) {
                    scopes[signal->scope].emplace(index, line_source{signal, 0});
                }
            }
        }
    }
    std::map<std::size_t, std::vector<line_source>> found;
    for (const auto& [scope, bits] : scopes) {
        // Some designs count from 1.
        const std::int64_t first =
            width == 1 || static_cast<std::int64_t>(bits.size()) == width ? bits.begin()->first : 0;
        for (auto [index, source] : bits) {
            if (index >= first && index - first < width) {
                source.line = line_set{1} << (group.shift() + index - first);
                found[scope].push_back(source);
            }
        }
    }
    return found;
}

// A whole path wins over the end of one, and the same letter case over another.
std::vector<const variable*> signal_index::at_path(const std::string& name) const {
    std::vector<const variable*> best;
    int best_rank = 1;
    for (const variable& signal : header_.variables) {
        const std::string whole = header_.path_of(signal);
        if (!signal.is_logic || !ends_in(whole, name)) {
            continue;
        }
        const bool same_case = whole.compare(whole.size() - name.size(), name.size(), name) == 0;
        const int rank = 1 + (whole.size() == name.size() ? 2 : 0) + (same_case ? 1 : 0);
        if (rank > best_rank) {
            best.clear();
            best_rank = rank;
        }
        if (rank == best_rank) {
            best.push_back(&signal);
        }
    }
    return best;
}

std::vector<line_source> signal_index::bits_of(const std::string& name) const {
    std::vector<const variable*> found = at_path(name);
    std::int64_t first = any_index;
    std::int64_t last = -any_index;
    if (const auto range = range_in(name); range && found.empty()) {
        first = std::min(range->first, range->second);
        last = std::max(range->first, range->second);
        found = at_path(name.substr(0, name.rfind('[')));
    }
    indexed_bits bits;
    for (const variable* signal : found) {
        indexed_bits own;
        add_bits(own, *signal, first);
        own.erase(own.upper_bound(last), own.end());
        for (const auto& [index, source] : own) {
            const variable& earlier = *bits.emplace(index, source).first->second.signal;
            if (earlier.code != signal->code) {
                throw input_error(fmt::format("{} could be {} or {}", in_quotes(name),
                                              in_quotes(header_.path_of(earlier)),
                                              in_quotes(header_.path_of(*signal))));
            }
        }
    }
    if (bits.empty()) {
        throw input_error(
            fmt::format("the capture has no signal {}. It has:\n{}", in_quotes(name), listing()));
    }
    std::vector<line_source> in_order;
    in_order.reserve(bits.size());
    for (const auto& [index, source] : bits) {
        in_order.push_back(source);
    }
    return in_order;
}

std::vector<const variable*> signal_index::lookalikes(std::string_view line_name) const {
    const std::string wanted = stem_of(line_name);
    std::vector<const variable*> found;
    for (const variable& signal : header_.variables) {
        const std::string stem = stem_of(signal.name);
        if (signal.is_logic && (stem == wanted || stem == "n" + wanted || stem == wanted + "n" ||
                                stem == "scsi" + wanted)) {
            found.push_back(&signal);
        }
    }
    return found;
}

std::string signal_index::listing() const {
    constexpr std::size_t most_listed = 60;
    std::string text;
    std::size_t count = 0;
    for (const variable& signal : header_.variables) {
        if (signal.is_logic && ++count <= most_listed) {
            text += "  " + printable(header_.path_of(signal));
            if (signal.width > 1) {
                text += fmt::format(", {} bits", signal.width);
            } else if (signal.range) {
                text += fmt::format("[{}]", signal.range->first);
            }
            text += "\n";
        }
    }
    if (count > most_listed) {
        text += fmt::format("  ... and {} more\n", count - most_listed);
    }
    return text.empty() ? "  no signal at all" : text.substr(0, text.size() - 1);
}

}  // namespace platter::capture::detail
