#include <platter/capture/detail/lookalikes.h>
#include <platter/capture/detail/numbers.h>
#include <platter/capture/detail/signal_index.h>

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>

namespace platter::capture::detail {
namespace {

/// What people call each line besides its own name, the likeliest first.
constexpr std::array<std::pair<std::string_view, std::string_view>, 32> other_names{{
    {"bsy_n", "busy"},
    {"sel_n", "select"},
    {"rst_n", "reset"},
    {"req_n", "request"},
    {"ack_n", "acknowledge"},
    {"atn_n", "attn attention"},
    {"msg_n", "message"},
    {"cd_n", "controldata commanddata cmd"},
    {"io_n", "inputoutput"},
    {"db_n", "data sd dat databus d"},
    {"dbp_n", "dbp0 dp dp0 sdp sdp0 parity par dataparity"},
    {"dbp1_n", "dp1 sdp1 parity1 par1"},
    {"select_n", "driveselect drivesel drvsel unitselect ds sel us"},
    {"head_n", "headselect headsel hdsel hs hd"},
    {"direction_in_n", "direction dirin dir"},
    {"direction_n", "directionin dirin dir"},
    {"step_n", "stp"},
    {"write_gate_n", "wrgate wgate wg"},
    {"reduce_write_current_n", "reducedwritecurrent rwc"},
    {"seek_complete_n", "seekcomp seekdone skc sc"},
    {"track0_n", "track00 track000 trackzero trk0 trk00 trk000 tk0 tk00 tk000 tr0 tr00"},
    {"write_fault_n", "wrfault wfault fault wf"},
    {"index_n", "idx indx"},
    {"ready_n", "driveready rdy"},
    {"selected_n", "driveselected drvseld seld"},
    {"read_data", "mfmreaddata nrzreaddata rddata rdata mfmread rd data mfm"},
    {"write_data", "mfmwritedata nrzwritedata wrdata wdata mfmwrite wd"},
    {"rtz_n", "returntozero recal"},
    {"read_enable_n", "readgate rdgate rden rg"},
    {"write_enable_n", "writegate wrgate wren wg"},
    {"servo_read_clock", "readclock rdclk rclk servoclock"},
    {"write_clock", "wrclk wclk"},
}};

struct affix {
    std::string_view text;
    bool negates = false;
};

constexpr std::array<affix, 15> prefixes{{{"n", true},
                                          {"not", true},
                                          {"scsi"},
                                          {"sasi"},
                                          {"st506"},
                                          {"st412"},
                                          {"mfm"},
                                          {"wren"},
                                          {"bus"},
                                          {"drive"},
                                          {"hdd"},
                                          {"i"},
                                          {"o"},
                                          {"io"},
                                          {"dbg"}}};
constexpr std::array<affix, 13> suffixes{{{"n", true},
                                          {"b", true},
                                          {"l", true},
                                          {"i"},
                                          {"o"},
                                          {"in"},
                                          {"out"},
                                          {"io"},
                                          {"ibuf"},
                                          {"obuf"},
                                          {"pin"},
                                          {"pad"},
                                          {"sync"}}};

/// One way to take a name for a line's.
struct reading {
    /// Among the lookalikes.
    std::size_t line = 0;
    /// The lower, the likelier.
    unsigned cost = 0;
    std::optional<unsigned> index;
    bool marked_low = false;
    /// What was taken off, and what was left. The bits of one group agree in it.
    std::string pattern;
};

/// Letters and digits alone, of the last part of a path. "C/D" and "I/O" are no paths.
std::string stem_of(std::string_view name) {
    std::string stem = lower_case(name);
    for (const std::string_view pair : {"c/d", "i/o"}) {
        const std::size_t at = stem.rfind(pair);
        if (at != std::string::npos &&
            std::isalpha(static_cast<unsigned char>(stem[at + 3])) == 0) {
            stem.erase(at + 1, 1);
        }
    }
    stem.erase(0, stem.find_last_of("/.", stem.size() - 2) + 1);
    // "HEAD SELECT 2^1"
    if (const std::size_t power = stem.find("2^"); power != std::string::npos) {
        stem.erase(power, 2);
    }
    stem.erase(std::remove_if(stem.begin(), stem.end(),
                              [](unsigned char letter) { return std::isalnum(letter) == 0; }),
               stem.end());
    return stem;
}

class lookalike_finder {
public:
    lookalike_finder(const capture_header& header, const bus_layout& bus) : header_(header) {
        for (std::size_t cable = 0; cable <= std::min<std::size_t>(bus.data_cables, 1); ++cable) {
            for (const line_group& group : bus.lines_of(cable)) {
                add_names(group);
                found_.push_back({cable, &group, {}, false});
            }
        }
        families_.resize(found_.size());
    }

    std::vector<lookalike> find(const std::string& scope) {
        const std::string wanted = "." + lower_case(scope) + ".";
        std::vector<bool> allowed;
        for (const std::string& name : header_.scopes) {
            allowed.push_back(scope.empty() ||
                              ("." + lower_case(name) + ".").find(wanted) != std::string::npos);
        }
        for (const variable& signal : header_.variables) {
            if (signal.is_logic && allowed[signal.scope]) {
                consider(signal);
            }
        }
        const std::size_t home = richest_scope();
        for (std::size_t line = 0; line < found_.size(); ++line) {
            choose(line, home);
        }
        return std::move(found_);
    }

private:
    /// Signals of one scope whose names differ only in an index.
    struct family {
        unsigned cost = 0;
        bool marked_low = false;
        std::map<std::int64_t, line_source> bits;
    };

    void add_names(const line_group& group) {
        unsigned cost = 0;
        const std::string_view own = group.name.substr(0, group.name.size() - 2);
        names_.emplace(stem_of(group.active_low() ? own : group.name),
                       std::pair{found_.size(), cost});
        for (const auto& [name, others] : other_names) {
            for (const std::string_view other : words_of(name == group.name ? others : "")) {
                names_.emplace(other, std::pair{found_.size(), ++cost});
            }
        }
    }

    /// Takes affixes off a stem in each way, prefixes first.
    void read(std::string_view stem, const reading& so_far, unsigned left, bool front) {
        for (auto [at, end] = names_.equal_range(std::string(stem)); at != end; ++at) {
            reading& found = readings_.emplace_back(so_far);
            found.line = at->second.first;
            found.cost += at->second.second;
            found.pattern += stem;
        }
        const auto without = [&](const affix& part, std::string_view rest, bool still_front) {
            reading next = so_far;
            next.cost += 16;
            next.marked_low = next.marked_low || part.negates;
            next.pattern.append(part.text).append(still_front ? "<" : ">");
            read(rest, next, left - 1, still_front);
        };
        if (left == 0 || stem.empty()) {
            return;
        }
        for (const affix& part : prefixes) {
            if (front && stem[0] == part.text[0] && stem.substr(0, part.text.size()) == part.text) {
                without(part, stem.substr(part.text.size()), true);
            }
        }
        for (const affix& part : suffixes) {
            const std::size_t rest = stem.size() - std::min(part.text.size(), stem.size());
            if (stem.back() == part.text.back() && stem.substr(rest) == part.text) {
                without(part, stem.substr(0, rest), false);
            }
        }
        const std::size_t digits = stem.find_last_not_of("0123456789") + 1;
        if (!so_far.index && digits < stem.size() && digits + 2 >= stem.size()) {
            reading next = so_far;
            next.index = whole_number<unsigned>(stem.substr(digits));
            next.pattern += '#';
            read(stem.substr(0, digits), next, left, false);
        }
    }

    void consider(const variable& signal) {
        constexpr std::size_t longest_stem = 40;
        constexpr std::size_t most_families = 10'000;
        readings_.clear();
        if (const std::string stem = stem_of(signal.name); stem.size() <= longest_stem) {
            read(stem, {}, 3, true);
        }
        const auto likeliest =
            std::min_element(readings_.begin(), readings_.end(),
                             [](const reading& a, const reading& b) { return a.cost < b.cost; });
        for (const reading& way : readings_) {
            const std::uint32_t width = found_[way.line].group->width();
            // Vivado calls a copy of a line "bsy_1".
            const bool fits = width == 1 ? signal.width == 1 : !way.index || signal.width == 1;
            if (!fits || way.cost >= likeliest->cost + 16 ||
                families_[way.line].size() == most_families) {
                continue;
            }
            family& kin = families_[way.line][{signal.scope, way.pattern}];
            kin.cost = way.cost + (width == 1 && way.index ? 8 : 0);
            kin.marked_low = way.marked_low || signal.name.find_first_of("/~!-#*") == 0 ||
                             signal.name.back() == '#' || signal.name.back() == '*';
            for (std::uint32_t i = 0; i < std::min(signal.width, 17U) && kin.bits.size() < 64;
                 ++i) {
                const std::int64_t index = signal.lowest_index() + i;
                kin.bits.emplace(way.index ? *way.index : index,
                                 line_source{&signal, signal.place_of(index).value_or(0)});
            }
        }
    }

    /// The one with the most kinds of line, or else nearest the top.
    std::size_t richest_scope() const {
        std::map<std::size_t, std::set<std::size_t>> lines;
        for (std::size_t line = 0; line < families_.size(); ++line) {
            for (const auto& [key, kin] : families_[line]) {
                lines[key.first].insert(line);
            }
        }
        const auto best =
            std::min_element(lines.begin(), lines.end(), [&](const auto& a, const auto& b) {
                return std::pair{b.second.size(), header_.scopes[a.first].size()} <
                       std::pair{a.second.size(), header_.scopes[b.first].size()};
            });
        return best == lines.end() ? 0 : best->first;
    }

    void choose(std::size_t line, std::size_t home) {
        lookalike& chosen = found_[line];
        const std::size_t width = chosen.group->width();
        const family* best = nullptr;
        std::tuple<bool, std::size_t, int> best_rank;
        for (const auto& [key, kin] : families_[line]) {
            const bool at_home = key.first == home ||
                                 (chosen.cable > 0 && ends_in(header_.scopes[key.first], "data0"));
            const std::tuple rank{at_home, std::min(kin.bits.size(), width),
                                  -static_cast<int>(kin.cost)};
            if (taken_.count(kin.bits.begin()->second.signal) == 0 &&
                (best == nullptr || rank > best_rank)) {
                best = &kin;
                best_rank = rank;
            }
        }
        if (best == nullptr) {
            return;
        }
        // A whole group may count from any number, and the drives of a cable count from 1.
        const std::int64_t lowest = best->bits.begin()->first;
        const std::int64_t usual = chosen.group->name == "select_n" && lowest > 0 ? 1 : 0;
        const std::int64_t first =
            best->bits.size() >= std::min<std::size_t>(width, 8) ? lowest : usual;
        chosen.marked_low = best->marked_low;
        for (const auto& [index, source] : best->bits) {
            if (index >= first && index - first < static_cast<std::int64_t>(width)) {
                chosen.bits.resize(index - first);
                chosen.bits.push_back(source);
                taken_.insert(source.signal);
            }
        }
    }

    const capture_header& header_;
    /// The line that a name stands for, and its cost.
    std::unordered_multimap<std::string, std::pair<std::size_t, unsigned>> names_;
    std::vector<lookalike> found_;
    /// For each line, by scope and pattern.
    std::vector<std::map<std::pair<std::size_t, std::string>, family>> families_;
    std::vector<reading> readings_;
    std::set<const variable*> taken_;
};

}  // namespace

std::vector<lookalike> find_lookalikes(const capture_header& header, const bus_layout& bus,
                                       const std::string& scope) {
    return lookalike_finder(header, bus).find(scope);
}

}  // namespace platter::capture::detail
