#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/capture/detail/signal_index.h>

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace platter::capture::detail {
namespace {

using indexed_bits = std::map<std::int64_t, line_source>;

/// Some bits from `first` on of a vector, or of variables that each hold a part of one.
void add_bits(indexed_bits& bits, const variable& signal, std::int64_t first,
              std::int64_t most_bits) {
    const std::int64_t from = std::max(first, signal.lowest_index());
    for (std::int64_t index = from; index < from + most_bits; ++index) {
        const auto place = signal.place_of(index);
        if (!place) {
            break;
        }
        bits.try_emplace(index, line_source{&signal, *place});
    }
}

constexpr std::int64_t any_index = std::numeric_limits<std::int32_t>::min();

/// The last letters of a path that stands in two parts, which are too costly to join.
class path_end {
public:
    path_end(std::string_view scope, std::string_view name)
        : scope_(scope), name_(name), joint_(scope.empty() ? 0 : 1) {}

    std::size_t size() const { return scope_.size() + joint_ + name_.size(); }

    bool is(std::string_view tail, bool any_case) const {
        if (size() < tail.size() || (size() > tail.size() && from_end(tail.size()) != '.')) {
            return false;
        }
        const auto fold = [&](char letter) {
            return any_case && letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter;
        };
        for (std::size_t i = 0; i < tail.size(); ++i) {
            if (fold(from_end(i)) != fold(dotted(tail[tail.size() - 1 - i]))) {
                return false;
            }
        }
        return true;
    }

private:
    static char dotted(char letter) { return letter == '/' ? '.' : letter; }

    char from_end(std::size_t place) const {
        if (place < name_.size()) {
            return dotted(name_[name_.size() - 1 - place]);
        }
        return place == name_.size() ? '.' : dotted(scope_[size() - 1 - place]);
    }

    std::string_view scope_;
    std::string_view name_;
    std::size_t joint_;
};

}  // namespace

bool ends_in(std::string_view whole, std::string_view tail) {
    return path_end("", whole).is(tail, true);
}

signal_index::signal_index(const capture_header& header) : header_(header) {
    for (const variable& signal : header.variables) {
        if (signal.is_logic) {
            std::string name = lower_case(signal.name);
            std::replace(name.begin(), name.end(), ' ', '_');
            by_name_.emplace(std::move(name), &signal);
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
            add_bits(scopes[signal->scope], *signal, any_index, width + 1);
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
        const path_end whole(header_.scopes[signal.scope], signal.name);
        if (!signal.is_logic || !whole.is(name, true)) {
            continue;
        }
        const bool same_case = whole.is(name, false);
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
    // This is more than any group of lines has.
    constexpr std::int64_t most_bits = 17;
    indexed_bits bits;
    for (const variable* signal : found) {
        indexed_bits own;
        add_bits(own, *signal, first, bits.size() > 4 * most_bits ? 0 : most_bits);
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
        throw input_error(fmt::format("the capture has no signal {}. It has:\n{}", in_quotes(name),
                                      signal_listing(header_)));
    }
    std::vector<line_source> in_order;
    in_order.reserve(bits.size());
    for (const auto& [index, source] : bits) {
        in_order.push_back(source);
    }
    return in_order;
}

std::string signal_listing(const capture_header& header) {
    constexpr std::size_t most_listed = 60;
    std::string text;
    std::size_t count = 0;
    for (const variable& signal : header.variables) {
        if (signal.is_logic && ++count <= most_listed) {
            text += "  " + printable(header.path_of(signal));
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
    text += header.loss.empty() ? "" : "  " + header.loss + "\n";
    return text.empty() ? "  no signal at all" : text.substr(0, text.size() - 1);
}

}  // namespace platter::capture::detail
