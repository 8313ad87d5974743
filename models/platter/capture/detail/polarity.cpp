#include <platter/base/error.h>
#include <platter/capture/detail/polarity.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

namespace platter::capture::detail {
namespace {

bool is_among(std::string_view name, std::string_view list) {
    const auto words = words_of(list);
    return std::count(words.begin(), words.end(), name) != 0;
}

/// How long each of up to 64 signals was high and low, under each state of the first two.
class level_survey : public level_sink {
public:
    struct enough {};

    /// Returns the signal's number. Undriven, it counts as high, where a terminator holds it.
    std::size_t watch(const line_source& bit) {
        const std::size_t number = edges_.size();
        sources_.push_back({bit.signal, bit.place, number / 32, line_set{1} << number % 32, true});
        edges_.emplace_back();
        return number;
    }
    bool is_full() const { return edges_.size() == most_signals; }

    void run(capture_reader& reader) {
        try {
            reader.play(sources_, 2, *this);
        } catch (const enough&) {
        } catch (const input_error&) {
            // The check itself will tell of it. What came before is enough for a guess.
        }
    }

    void on_instant(duration now, const levels& cables) override {
        constexpr std::uint64_t most_instants = 1'000'000;
        const bool joined = since_.has_value();
        on_end(now);
        since_ = now;
        const std::uint64_t before = high_;
        const std::uint64_t known = ~(cables[0].unknown | std::uint64_t{cables[1].unknown} << 32);
        low_ = (cables[0].asserted | std::uint64_t{cables[1].asserted} << 32) & known;
        high_ = ~low_ & known;
        for (std::uint64_t left = joined ? before ^ high_ : 0; left != 0; left &= left - 1) {
            ++edges_[__builtin_ctzll(left)][state()];
        }
        if (++instants_ == most_instants) {
            throw enough{};
        }
    }

    void on_end(duration now) override {
        const duration spent = now - std::exchange(since_, std::nullopt).value_or(now);
        for (std::size_t number = 0; number < edges_.size(); ++number) {
            high_time_[number][state()] += (high_ >> number & 1) != 0 ? spent : 0ns;
            low_time_[number][state()] += (low_ >> number & 1) != 0 ? spent : 0ns;
        }
    }

    /// From 1 for a signal that was only high to -1 for one that was only low, in the states of a
    /// mask. It is 0 for one that was never known.
    double lean(std::size_t number, unsigned states = any_state) const {
        const auto high = static_cast<double>(sum(high_time_[number], states).count());
        const auto low = static_cast<double>(sum(low_time_[number], states).count());
        return high + low > 0 ? (high - low) / (high + low) : 0;
    }
    std::uint64_t edges(std::size_t number, unsigned states = any_state) const {
        return sum(edges_[number], states);
    }

    /// A state has the first signal's level in bit 0 and the second's in bit 1.
    static constexpr unsigned any_state = 15;

private:
    static constexpr std::size_t most_signals = 64;

    template <class Value>
    static Value sum(const std::array<Value, 4>& values, unsigned states) {
        Value total{};
        for (unsigned state = 0; state < 4; ++state) {
            total += (states >> state & 1) != 0 ? values[state] : Value{};
        }
        return total;
    }

    unsigned state() const { return ~low_ & 3; }

    std::vector<line_source> sources_;
    std::vector<std::array<std::uint64_t, 4>> edges_;
    std::array<std::array<duration, 4>, most_signals> high_time_{};
    std::array<std::array<duration, 4>, most_signals> low_time_{};
    std::optional<duration> since_;
    std::uint64_t high_ = 0;
    std::uint64_t low_ = 0;
    std::uint64_t instants_ = 0;
};

class polarity_guesser {
public:
    polarity_guesser(const bus_layout& bus, std::vector<lookalike>& lines)
        : bus_(bus), lines_(lines), numbers_(lines.size()) {}

    std::vector<bool> guess(capture_reader& reader) {
        for (std::size_t line = 0; line < lines_.size(); ++line) {
            for (const line_source& bit : lines_[line].bits) {
                if (bit.signal != nullptr) {
                    numbers_[line].push_back(survey_.watch(bit));
                }
            }
        }
        const std::size_t data = line_named("read_data");
        if (bus_.kind == bus_layout::family::st506 && lines_[data].bits.empty()) {
            survey_with_strays(reader, data);
        } else if (std::any_of(numbers_.begin(), numbers_.end(),
                               [](const auto& each) { return !each.empty(); })) {
            survey_.run(reader);
        }
        const unsigned free = bus_.kind == bus_layout::family::scsi ? states_of_free_bus() : 0;
        const double common = common_lean();
        std::vector<bool> low;
        for (std::size_t line = 0; line < lines_.size(); ++line) {
            low.push_back(is_active_low(line, free, common));
        }
        return low;
    }

private:
    std::size_t line_named(std::string_view name) const {
        return std::find_if(lines_.begin(), lines_.end(),
                            [&](const lookalike& line) { return line.group->name == name; }) -
               lines_.begin();
    }

    double lean(std::size_t line, unsigned states = level_survey::any_state) const {
        double total = 0;
        for (const std::size_t number : numbers_[line]) {
            total += survey_.lean(number, states) / static_cast<double>(numbers_[line].size());
        }
        return total;
    }

    void survey_with_strays(capture_reader& reader, std::size_t data) {
        std::set<const variable*> taken;
        for (const lookalike& line : lines_) {
            for (const line_source& bit : line.bits) {
                taken.insert(bit.signal);
            }
        }
        std::vector<std::pair<std::size_t, const variable*>> strays;
        // Only an analyser's few channels can be told apart so. A simulation has clocks.
        const capture_header& header = reader.header();
        const bool from_analyser = header.sampled || header.sample_period;
        for (const variable& signal : header.variables) {
            if ((from_analyser || header.variables.size() == 1) && signal.is_logic &&
                signal.width == 1 && taken.count(&signal) == 0 && !survey_.is_full()) {
                strays.emplace_back(survey_.watch({&signal}), &signal);
            }
        }
        survey_.run(reader);
        const auto busiest =
            std::max_element(strays.begin(), strays.end(), [&](const auto& a, const auto& b) {
                return survey_.edges(a.first) < survey_.edges(b.first);
            });
        if (busiest != strays.end() && survey_.edges(busiest->first) > 0) {
            lines_[data].bits = {{busiest->second}};
            numbers_[data] = {busiest->first};
        }
    }

    /// BSY and SEL are the first two. Handshakes come while BSY is asserted and SEL is not.
    unsigned states_of_free_bus() const {
        if (numbers_[0].empty() || numbers_[1].empty()) {
            return 0;
        }
        unsigned connected = 0;
        std::uint64_t most = 0;
        for (unsigned state = 0; state < 4; ++state) {
            std::uint64_t strobes = 0;
            for (const std::string_view name : {"req_n", "ack_n"}) {
                for (const std::size_t number : numbers_[line_named(name)]) {
                    strobes += survey_.edges(number, 1U << state);
                }
            }
            connected = strobes > most ? state : connected;
            most = std::max(most, strobes);
        }
        if (most > 0) {
            return 1U << (connected ^ 1);
        }
        // Without them, BSY is taken to idle as SEL does.
        return lean(1) > 0 ? 1U << 3 : 1U << 0;
    }

    /// Above 0 if the lines seem to be low when asserted, as on the connector.
    double common_lean() const {
        double total = 0;
        for (std::size_t line = 0; line < lines_.size(); ++line) {
            const std::string_view name = lines_[line].group->name;
            total += is_among(name, seldom_asserted) ? 2 * lean(line) : 0;
            total += is_among(name, "req_n write_gate_n write_enable_n") ? lean(line) : 0;
            total -=
                is_among(name, "ready_n seek_complete_n selected_n unit_ready_n") ? lean(line) : 0;
            total += lines_[line].marked_low ? 0.1 : 0;
        }
        return total;
    }

    bool is_active_low(std::size_t line, unsigned free, double common) const {
        const line_group& group = *lines_[line].group;
        if (!group.active_low()) {
            // MFM pulses are short. Clocks and NRZ data have no idle level.
            return bus_.kind == bus_layout::family::st506 && lean(line) > 0.2;
        }
        const double idle = free != 0 ? lean(line, free) : 0;
        if (std::abs(idle) > 0.5) {
            return idle > 0;
        }
        if (is_among(group.name, seldom_asserted) && std::abs(lean(line)) > 0.5) {
            return lean(line) > 0;
        }
        return common >= 0;
    }

    static constexpr std::string_view seldom_asserted =
        "sel_n rst_n atn_n ack_n step_n index_n write_fault_n rtz_n offset_strobe_n";

    const bus_layout& bus_;
    std::vector<lookalike>& lines_;
    /// For each line, its bits in the survey.
    std::vector<std::vector<std::size_t>> numbers_;
    level_survey survey_;
};

}  // namespace

std::vector<bool> guess_active_low(capture_reader& reader, const bus_layout& bus,
                                   std::vector<lookalike>& lines) {
    return polarity_guesser(bus, lines).guess(reader);
}

}  // namespace platter::capture::detail
