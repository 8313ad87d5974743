#include <platter/capture/detail/map_advice.h>
#include <platter/capture/detail/polarity.h>
#include <platter/capture/detail/signal_index.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace platter::capture::detail {
namespace {

std::int64_t index_of(const line_source& bit) {
    const variable& signal = *bit.signal;
    const index_range range = signal.range.value_or(index_range{signal.width - 1, 0});
    return range.first >= range.second ? range.second + bit.place : range.second - bit.place;
}

/// Of the bits of one signal from `first` to `last`.
std::string name_in_map(const capture_header& header, const line_source& first,
                        const line_source& last) {
    const variable& signal = *first.signal;
    const std::string name = header.path_of(signal);
    if (&first == &last) {
        return signal.width > 1 || signal.range ? fmt::format("{}[{}]", name, index_of(first))
                                                : name;
    }
    return &last - &first + 1 == signal.width && signal.lowest_index() == 0 && signal.width >= 8
               ? name
               : fmt::format("{}[{}:{}]", name, index_of(last), index_of(first));
}

std::string entry_of(const capture_header& header, const std::vector<line_source>& bits,
                     bool inverted) {
    std::vector<std::string> items;
    for (std::size_t first = 0, last = 0; first < bits.size(); first = ++last) {
        if (bits[first].signal == nullptr) {
            items.emplace_back("null");
            continue;
        }
        while (last + 1 < bits.size() && bits[last + 1].signal == bits[first].signal) {
            ++last;
        }
        const nlohmann::json name =
            (inverted ? "!" : "") + name_in_map(header, bits[first], bits[last]);
        items.push_back(name.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace));
    }
    if (items.size() > 1) {
        return fmt::format("[{}]", fmt::join(items, ", "));
    }
    return items.empty() ? "null" : items[0];
}

/// A name that both cables have is the command cable's.
std::string key_in_map(const bus_layout& bus, const lookalike& line) {
    const bool shared = std::any_of(bus.lines.begin(), bus.lines.end(), [&](const line_group& own) {
        return own.name == line.group->name;
    });
    return bus_layout::name_of(shared ? line.cable : 0, *line.group);
}

}  // namespace

void ask_for_map(const std::string& file, capture_reader& reader, const bus_layout& bus,
                 const std::string& scope) {
    const capture_header& header = reader.header();
    const bus_layout wide = scsi_layout(scsi::standard::scsi2, true);
    std::vector<lookalike> lines;
    if (bus.standard == scsi::standard::scsi2) {
        lines = find_lookalikes(header, wide, scope);
    }
    if (std::none_of(lines.begin(), lines.end(),
                     [](const lookalike& line) { return line.bits.size() == 16; })) {
        lines = find_lookalikes(header, bus, scope);
    }
    const std::vector<bool> low = guess_active_low(reader, bus, lines);
    std::vector<std::string> entries;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        entries.push_back(
            fmt::format("  \"{}\": {}", key_in_map(bus, lines[i]),
                        entry_of(header, lines[i].bits, low[i] != lines[i].group->active_low())));
    }
    fail_file(file,
              fmt::format("{}. Its signals are:\n{}\nName them in a file for --map. The names "
                          "below are a guess, and so is each polarity, from the idle level: \"!\" "
                          "marks a signal of the other polarity. Start from this:\n{{\n{}\n}}",
                          bus.kind == bus_layout::family::scsi
                              ? "it needs req_n and ack_n, or bsy_n and sel_n"
                              : fmt::format("no {} line was found by name", bus.scope),
                          signal_listing(header), fmt::join(entries, ",\n")));
}

std::string overlooked_lines(const capture_header& header, const bus_layout& bus,
                             const wiring& found) {
    if (missing_lines(bus, found).empty()) {
        return "";
    }
    std::vector<std::string> entries;
    for (const lookalike& line : find_lookalikes(header, bus, found.scope)) {
        const auto is_wired = [&](const line_source& source) {
            return source.signal->code == line.bits.back().signal->code;
        };
        if (!line.bits.empty() && (found.captured[line.cable] & line.group->mask) == 0 &&
            header.scopes[line.bits.back().signal->scope] == found.scope &&
            std::none_of(found.sources.begin(), found.sources.end(), is_wired)) {
            entries.push_back(fmt::format("\"{}\": {}", key_in_map(bus, line),
                                          entry_of(header, line.bits, false)));
        }
    }
    return entries.empty()
               ? ""
               : fmt::format(
                     "a file for --map could add these, with \"!\" before a signal of the "
                     "other polarity: {{{}}}",
                     fmt::join(entries, ", "));
}

}  // namespace platter::capture::detail
