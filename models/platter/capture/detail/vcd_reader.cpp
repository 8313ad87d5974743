#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/vcd_reader.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace platter::capture::detail {
namespace {

enum class logic : std::uint8_t { none, low, high, undriven, unknown };

constexpr std::array<logic, 256> logic_table = [] {
    std::array<logic, 256> table{};
    const auto fill = [&table](std::string_view digits, logic value) {
        for (const char digit : digits) {
            table[static_cast<unsigned char>(digit)] = value;
        }
    };
    fill("0lL", logic::low);
    fill("1hH", logic::high);
    fill("zZ", logic::undriven);
    fill("xXuUwW-", logic::unknown);
    return table;
}();

logic logic_of(char digit) {
    return logic_table[static_cast<unsigned char>(digit)];
}

constexpr std::uint32_t unwatched = 1;

std::size_t short_index(std::string_view code) {
    const auto first = static_cast<unsigned char>(code[0]);
    return code.size() == 1 ? first : first + 256U * static_cast<unsigned char>(code[1]);
}

}  // namespace

vcd_reader::vcd_reader(std::unique_ptr<byte_source> source, std::string name)
    : tokens_(std::move(source), std::move(name)),
      header_(read_header(tokens_, pending_)),
      unit_fs_(header_.timescale_fs.value_or(1'000'000)),
      short_codes_(1 << 16),
      wirings_(unwatched + 1) {
    for (const variable& signal : header_.variables) {
        slot_of(signal.code) = unwatched;
    }
}

std::uint32_t& vcd_reader::slot_of(std::string_view code) {
    return code.size() <= 2 ? short_codes_[short_index(code)] : long_codes_[code];
}

const vcd_reader::wiring& vcd_reader::wiring_of(std::string_view code) {
    if (code.empty()) {
        tokens_.fail("the file ends in a value that has no code");
    }
    std::uint32_t slot = 0;
    if (code.size() <= 2) {
        slot = short_codes_[short_index(code)];
    } else if (const auto found = long_codes_.find(code); found != long_codes_.end()) {
        slot = found->second;
    }
    if (slot == 0) {
        tokens_.fail(fmt::format("no $var has the code {}", in_quotes(code)));
    }
    return wirings_[slot];
}

void vcd_reader::set(const line_source& source, char digit) {
    cable_levels& cable = levels_[source.cable];
    const logic value = logic_of(digit);
    if (value == logic::unknown) {
        cable.unknown |= source.line;
    } else {
        const bool asserted = value == (source.active_low ? logic::low : logic::high);
        cable.unknown &= ~source.line;
        cable.asserted = (cable.asserted & ~source.line) | (asserted ? source.line : 0);
    }
    changed_ = true;
}

// A short value is extended with zeros, or with its first digit if that is no 0 or 1.
void vcd_reader::on_scalar(std::string_view word) {
    const char digit = word[0];
    for (const line_source& source : wiring_of(word.size() > 1 ? word.substr(1) : tokens_.next())) {
        set(source, source.place > 0 && digit == '1' ? '0' : digit);
    }
}

void vcd_reader::on_vector(std::string_view word) {
    digits_.assign(word.substr(1));
    const wiring& fed = wiring_of(tokens_.next());
    if (fed.empty()) {
        return;
    }
    const variable& signal = *fed.front().signal;
    if (digits_.empty() || std::any_of(digits_.begin(), digits_.end(),
                                       [](char digit) { return logic_of(digit) == logic::none; })) {
        tokens_.fail(fmt::format("{} is no value for {}", in_quotes(digits_),
                                 in_quotes(header_.path_of(signal))));
    }
    const std::size_t count = digits_.size();
    if (count > signal.width && digits_.find_first_not_of('0') < count - signal.width) {
        tokens_.fail(fmt::format("a value of {} is too wide for {}", counted(count, "bit"),
                                 in_quotes(header_.path_of(signal))));
    }
    const char fill = digits_[0] == '1' ? '0' : digits_[0];
    for (const line_source& source : fed) {
        set(source, source.place < count ? digits_[count - 1 - source.place] : fill);
    }
}

duration vcd_reader::parse_time(std::string_view word) const {
    constexpr std::uint64_t latest = duration{longest_run}.count();
    std::uint64_t units = 0;
    std::size_t at = 1;
    bool fits = true;
    for (; at < word.size() && word[at] >= '0' && word[at] <= '9'; ++at) {
        fits = fits && units < ~std::uint64_t{0} / 10;
        units = units * 10 + (word[at] - '0');
    }
    double fraction = 0;
    if (at > 1 && at < word.size() && word[at] == '.') {
        for (double weight = 0.1; ++at < word.size() && word[at] >= '0' && word[at] <= '9';
             weight /= 10) {
            fraction += (word[at] - '0') * weight;
        }
    }
    if (at == 1 || at < word.size()) {
        tokens_.fail(fmt::format("{} is not a time", in_quotes(word)));
    }
    std::uint64_t ps = 0;
    fits = fits && !__builtin_mul_overflow(units, unit_fs_ / 1000, &ps) && ps <= latest;
    if (const std::uint64_t rest = unit_fs_ % 1000; fits && rest != 0) {
        fits = units / 1000 <= latest / rest;
        ps += units / 1000 * rest + units % 1000 * rest / 1000;
    }
    ps += fraction > 0 ? nearest(fraction * static_cast<double>(unit_fs_) / 1000) : 0;
    if (!fits || ps > latest) {
        tokens_.fail(fmt::format("the time {} is past the limit of 50 days", in_quotes(word)));
    }
    return duration{static_cast<std::int64_t>(ps)};
}

void vcd_reader::settle(level_sink& sink) {
    if (changed_ && dumping_) {
        changed_ = false;
        in_stretch_ = true;
        sink.on_instant(now_, levels_);
    }
}

void vcd_reader::on_keyword(std::string_view word, level_sink& sink) {
    if (word == "$dumpoff") {
        settle(sink);
        dumping_ = false;
        if (std::exchange(in_stretch_, false)) {
            sink.on_end(now_);
        }
    } else if (word == "$dumpon") {
        dumping_ = true;
    } else if (word == "$var") {
        tokens_.fail("a $var comes after the declarations have ended");
    } else if (word != "$dumpvars" && word != "$dumpall" && word != "$end") {
        skip_section(tokens_, word);
    }
}

duration vcd_reader::play(const std::vector<line_source>& sources, std::size_t cables,
                          level_sink& sink) {
    levels_.assign(cables, {});
    for (const line_source& source : sources) {
        std::uint32_t& slot = slot_of(source.signal->code);
        if (slot == unwatched) {
            slot = static_cast<std::uint32_t>(wirings_.size());
            wirings_.emplace_back();
        }
        wirings_[slot].push_back(source);
        levels_[source.cable].unknown |= source.line;
    }
    for (std::string_view word = pending_.empty() ? tokens_.next() : pending_; !word.empty();
         word = tokens_.next()) {
        const char first = word[0];
        if (first == '#') {
            const duration time = parse_time(word);
            if (time < now_) {
                tokens_.fail(fmt::format("the time goes back from {} to {}", to_string(now_),
                                         to_string(time)));
            }
            if (time > now_) {
                settle(sink);
                now_ = time;
            }
        } else if (logic_of(first) != logic::none) {
            on_scalar(word);
        } else if (first == 'b' || first == 'B') {
            on_vector(word);
        } else if (first == '$') {
            on_keyword(word, sink);
        } else if (std::string_view("rRsS").find(first) == std::string_view::npos) {
            tokens_.fail(fmt::format("expected a time or a value, but found {}", in_quotes(word)));
        } else if (const wiring& fed = wiring_of(tokens_.next()); !fed.empty()) {
            tokens_.fail(fmt::format("{} is a line, but has a real or a string for its value",
                                     in_quotes(header_.path_of(*fed.front().signal))));
        }
    }
    on_keyword("$dumpoff", sink);
    return now_;
}

}  // namespace platter::capture::detail
