#include <platter/capture/detail/signal_index.h>
#include <platter/capture/detail/wiring.h>
#include <platter/scsi/detail/protocol/lines.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace platter::capture::detail {
namespace {

using sources = std::vector<line_source>;

bool same_signals(const sources& one, const sources& other) {
    return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                      [](const line_source& a, const line_source& b) {
                          return a.signal->code == b.signal->code && a.place == b.place;
                      });
}

class wiring_finder {
public:
    wiring_finder(const std::string& file, const capture_header& header, const bus_layout& bus)
        : file_(file), index_(header), scopes_(header.scopes), bus_(bus) {
        found_.captured.resize(1 + bus.data_cables);
        mapped_.resize(1 + bus.data_cables);
    }

    wiring find(const json_value* map, const std::string& scope) {
        if (map != nullptr) {
            read_map(*map);
        }
        choose_scope(scope);
        find_cable(0, main_);
        bool labelled = false;
        for (std::size_t unit = 0; unit < bus_.data_cables; ++unit) {
            if (const auto place = data_scope(unit)) {
                labelled = true;
                find_cable(unit + 1, place);
            }
        }
        find_strays(0);
        if (bus_.data_cables > 0 && !labelled) {
            find_strays(1);
        }
        if (bus_.kind == bus_layout::family::scsi && main_ && mapped_[0] == 0) {
            find_devices();
        }
        return std::move(found_);
    }

private:
    void add(std::size_t cable, const line_group& group, line_source source, bool inverted) {
        source.cable = cable;
        source.active_low = group.active_low() != inverted;
        found_.captured[cable] |= source.line;
        found_.sources.push_back(source);
    }

    void add_all(std::size_t cable, const line_group& group, const sources& bits) {
        for (const line_source& source : bits) {
            add(cable, group, source, false);
        }
    }

    void read_map(const json_value& map) {
        std::map<std::string, std::pair<std::size_t, const line_group*>> keys;
        for (std::size_t cable = 0; cable <= bus_.data_cables; ++cable) {
            for (const line_group& group : bus_.lines_of(cable)) {
                keys[bus_layout::name_of(cable, group)] = {cable, &group};
                keys.emplace(group.name, std::pair{cable, &group});
            }
        }
        // One map serves a bus whichever standard it is checked against.
        names known{"$schema"};
        if (bus_.kind == bus_layout::family::scsi) {
            known.insert(known.end(), {"atn_n", "dbp_n", "dbp1_n"});
        }
        for (const auto& [key, place] : keys) {
            known.push_back(key);
        }
        map.allow_keys(known);
        for (const json_value* entry : map.members()) {
            if (const auto key = keys.find(entry->key()); key != keys.end()) {
                map_group(*entry, key->second.first, *key->second.second);
            }
        }
    }

    void map_group(const json_value& entry, std::size_t cable, const line_group& group) {
        if ((mapped_[cable] & group.mask) != 0) {
            entry.fail("this line is in the map twice");
        }
        mapped_[cable] |= group.mask;
        unsigned bit = 0;
        for (const json_value* item : entry.is_list() ? entry.items() : std::vector{&entry}) {
            if (item->is_null()) {
                ++bit;
                continue;
            }
            const std::string& text = item->as_string();
            // An analyser's channel may itself be called "!BSY".
            const bool inverted =
                text.rfind('!', 0) == 0 && (!index_.has(text) || index_.has(text.substr(1)));
            const std::string name = text.substr(inverted ? 1 : 0);
            for (line_source source : item->blame([&] { return index_.bits_of(name); })) {
                if (bit >= group.width()) {
                    item->fail(
                        fmt::format("{} has only {}; choose among a vector's with [index] "
                                    "or [high:low]",
                                    group.name, counted(group.width(), "line")));
                }
                source.line = line_set{1} << (group.shift() + bit++);
                add(cable, group, source, inverted);
            }
        }
    }

    /// A data cable, or what one device drives or senses.
    bool is_side_scope(std::size_t scope) const {
        const std::string& name = scopes_[scope];
        return ends_in(name, "data0") || ends_in(name, "data1") || ends_in(name, "data2") ||
               ((ends_in(name, "drive") || ends_in(name, "sense")) &&
                name.find(std::string(bus_.scope) + ".") != std::string::npos);
    }

    /// The one that is named after the bus, or has the most lines, or is nearest the top.
    void choose_scope(const std::string& wanted) {
        std::map<std::size_t, sources> lines;
        for (const line_group& group : bus_.lines) {
            for (const auto& [scope, bits] : index_.find(group)) {
                if ((mapped_[0] & group.mask) == 0 &&
                    (wanted.empty() ? !is_side_scope(scope) : ends_in(scopes_[scope], wanted))) {
                    lines[scope].insert(lines[scope].end(), bits.begin(), bits.end());
                }
            }
        }
        const auto rank = [&](std::size_t scope) {
            const std::string& name = scopes_[scope];
            return std::tuple{ends_in(name, bus_.scope), lines[scope].size(),
                              name.empty() ? 1 : -std::count(name.begin(), name.end(), '.')};
        };
        decltype(rank(0)) best;
        for (const auto& [scope, bits] : lines) {
            if (!main_ || rank(scope) > best) {
                main_ = scope;
                best = rank(scope);
            }
        }
        for (const auto& [scope, bits] : lines) {
            if (main_ && rank(scope) == best && !same_signals(bits, lines[*main_])) {
                fail_file(file_,
                          fmt::format("both {} and {} have the lines; choose with --scope",
                                      in_quotes(scopes_[*main_]), in_quotes(scopes_[scope])));
            }
        }
        for (std::size_t scope = 0; !main_ && !wanted.empty(); ++scope) {
            if (scope == scopes_.size()) {
                fail_file(file_, fmt::format("it has no scope {}. It has:\n{}", in_quotes(wanted),
                                             signal_listing(index_.header())));
            }
            main_ = ends_in(scopes_[scope], wanted) ? std::optional(scope) : std::nullopt;
        }
        confined_ = !wanted.empty();
        found_.scope = main_ ? scopes_[*main_] : "";
    }

    bool is_inside(std::size_t scope) const {
        const std::string& name = scopes_[scope];
        const std::size_t size = found_.scope.size();
        return size == 0 || (name.compare(0, size, found_.scope) == 0 &&
                             (name.size() == size || name[size] == '.'));
    }

    std::optional<std::size_t> data_scope(std::size_t unit) const {
        std::optional<std::size_t> best;
        for (std::size_t scope = 0; scope < scopes_.size(); ++scope) {
            if (ends_in(scopes_[scope], fmt::format("data{}", unit)) && is_inside(scope) &&
                (!best || scopes_[scope].size() < scopes_[*best].size())) {
                best = scope;
            }
        }
        return best;
    }

    bool is_open(std::size_t cable, const line_group& group) const {
        return ((mapped_[cable] | found_.captured[cable]) & group.mask) == 0;
    }

    void find_cable(std::size_t cable, std::optional<std::size_t> scope) {
        for (const line_group& group : bus_.lines_of(cable)) {
            if (scope && is_open(cable, group)) {
                add_all(cable, group, index_.find(group)[*scope]);
            }
        }
    }

    /// A line that is elsewhere will do if there is only one. A name that both cables have is the
    /// command cable's.
    void find_strays(std::size_t cable) {
        for (const line_group& group : bus_.lines_of(cable)) {
            const auto has_name = [&](const line_group& other) { return other.name == group.name; };
            if (!is_open(cable, group) ||
                (cable > 0 && std::any_of(bus_.lines.begin(), bus_.lines.end(), has_name))) {
                continue;
            }
            std::optional<sources> only;
            for (const auto& [scope, bits] : index_.find(group)) {
                if (scope == main_) {
                    only = bits;
                    break;
                }
                if (!is_side_scope(scope) && (!confined_ || is_inside(scope))) {
                    only = !only || same_signals(*only, bits) ? bits : sources{};
                }
            }
            add_all(cable, group, only.value_or(sources{}));
        }
    }

    /// What `platter run --vcd-taps` adds.
    void find_devices() {
        constexpr std::size_t most_devices = 32;
        const std::size_t from = found_.scope.size() + 1;
        const std::size_t tail = std::string_view(".drive").size();
        for (std::size_t scope = 0; scope < scopes_.size(); ++scope) {
            const std::string& name = scopes_[scope];
            if (!is_side_scope(scope) || !is_inside(scope) || !ends_in(name, "drive") ||
                name.size() <= from + tail || found_.devices.size() == most_devices) {
                continue;
            }
            found_.devices.push_back(name.substr(from, name.size() - from - tail));
            found_.captured.push_back(0);
            mapped_.push_back(0);
            find_cable(found_.devices.size(), scope);
        }
    }

    const std::string& file_;
    signal_index index_;
    const std::vector<std::string>& scopes_;
    const bus_layout& bus_;
    wiring found_;
    /// For each cable, the lines that the map speaks of.
    std::vector<line_set> mapped_;
    std::optional<std::size_t> main_;
    bool confined_ = false;
};

}  // namespace

wiring find_wiring(const std::string& file, const capture_header& header, const bus_layout& bus,
                   const json_value* map, const std::string& scope) {
    return wiring_finder(file, header, bus).find(map, scope);
}

bool has_enough(const bus_layout& bus, const wiring& found) {
    namespace line = scsi::detail::line;
    const auto has = [&](line_set mask) { return (found.captured[0] & mask) == mask; };
    return bus.kind == bus_layout::family::scsi
               ? has(line::req | line::ack) || has(line::bsy | line::sel)
               : !found.sources.empty();
}

std::vector<std::string> missing_lines(const bus_layout& bus, const wiring& found) {
    std::vector<std::string> missing;
    for (const line_group& group : bus.lines) {
        // A drive cable's upper select and head lines often go unused. A byte needs all its bits.
        const line_set there = found.captured[0] & group.mask;
        if (bus.kind == bus_layout::family::scsi ? there != group.mask : there == 0) {
            missing.emplace_back(group.name);
        }
    }
    for (const line_group& group : bus.data_lines) {
        std::set<bool> there;
        for (std::size_t unit = 0; unit < bus.data_cables; ++unit) {
            if (found.has_unit(unit)) {
                there.insert((found.captured[unit + 1] & group.mask) != 0);
            }
        }
        if (there != std::set{true}) {
            missing.push_back("data." + std::string(group.name));
        }
    }
    return missing;
}

}  // namespace platter::capture::detail
