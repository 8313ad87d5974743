#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/vcd_header.h>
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

const variable* variable_named(const capture_header& header, std::string_view name) {
    const auto found = std::find_if(header.variables.begin(), header.variables.end(),
                                    [&](const variable& signal) { return signal.name == name; });
    return found == header.variables.end() ? nullptr : &*found;
}

}  // namespace

vcd_reader::vcd_reader(std::unique_ptr<byte_source> source, std::string name)
    : tokens_(std::move(source), std::move(name)), short_codes_(1 << 16), wirings_(unwatched + 1) {
    vcd_declarations declared = read_declarations(tokens_);
    header_ = std::move(declared.header);
    pending_ = std::move(declared.pending);
    unit_fs_ = declared.timescale_fs.value_or(1'000'000);
    if (!declared.timescale_fs) {
        notes_.emplace_back("the file has no $timescale, so its times are taken as ns");
    }
    // Vivado's ILA calls a sample 1 ps.
    if (unit_fs_ == 1000 && variable_named(header_, "_TRIGGER") != nullptr) {
        window_ = variable_named(header_, "_WINDOW");
        header_.needs_period = header_.sampled = window_ != nullptr;
    }
    for (const variable& signal : header_.variables) {
        slot_of(signal.code) = unwatched;
    }
}

std::uint32_t& vcd_reader::slot_of(std::string_view code) {
    return code.size() <= 2 ? short_codes_[short_index(code)] : long_codes_[code];
}

const vcd_reader::wiring& vcd_reader::wiring_of(std::string_view code) {
    if (code.empty()) {
        broken_off_ = true;
        return wirings_[unwatched];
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
    for (const line_source& source : wiring_of(word.size() > 1 ? word.substr(1) : next_code())) {
        set(source, source.place > 0 && digit == '1' ? '0' : digit);
    }
}

void vcd_reader::on_vector(std::string_view word) {
    digits_.assign(word.substr(1));
    const wiring& fed = wiring_of(next_code());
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

[[gnu::always_inline]] inline void vcd_reader::settle(level_sink& sink) {
    if (!changed_ || !dumping_) {
        return;
    }
    if (window_ != nullptr) {
        const line_set level = levels_.back().asserted;
        if (std::exchange(window_level_, level).value_or(level) != level) {
            end_stretch(now_ - period_, sink);
        }
    }
    changed_ = false;
    in_stretch_ = true;
    sink.on_instant(now_, levels_);
}

void vcd_reader::end_stretch(duration end, level_sink& sink) {
    if (std::exchange(in_stretch_, false)) {
        sink.on_end(end);
    }
}

void vcd_reader::on_keyword(std::string_view word, level_sink& sink) {
    if (word == "$dumpoff") {
        settle(sink);
        dumping_ = false;
        end_stretch(now_, sink);
    } else if (word == "$dumpon") {
        dumping_ = true;
    } else if (word == "$var") {
        tokens_.fail("a $var comes after the declarations have ended");
    } else if (word != "$dumpvars" && word != "$dumpall" && word != "$end") {
        do {
            word = tokens_.next();
        } while (!word.empty() && word != "$end");
        broken_off_ = word.empty() && take_tail() != "$end";
    }
}

[[gnu::always_inline]] inline void vcd_reader::on_word(std::string_view word, level_sink& sink) {
    const char first = word[0];
    ends_open_ = first != '#';
    if (first == '#') {
        const duration time = parse_time(word);
        if (time < now_) {
            tokens_.fail(
                fmt::format("the time goes back from {} to {}", to_string(now_), to_string(time)));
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
    } else if (const wiring& fed = wiring_of(next_code()); !fed.empty()) {
        tokens_.fail(fmt::format("{} is a line, but has a real or a string for its value",
                                 in_quotes(header_.path_of(*fed.front().signal))));
    }
}

std::string_view vcd_reader::take_tail() {
    return std::exchange(tail_taken_, true) ? std::string_view() : tokens_.tail();
}

bool vcd_reader::may_be_cut(std::string_view code) const {
    return std::any_of(header_.variables.begin(), header_.variables.end(),
                       [&](const variable& signal) {
                           return signal.code.size() > code.size() &&
                                  signal.code.compare(0, code.size(), code) == 0;
                       });
}

std::string_view vcd_reader::next_code() {
    if (const std::string_view word = tokens_.next(); !word.empty()) {
        return word;
    }
    const std::string_view code = take_tail();
    return may_be_cut(code) ? std::string_view() : code;
}

// The start of a time is no later than the whole, so the lines did hold until then.
void vcd_reader::on_tail(std::string_view word, level_sink& sink) {
    if (word[0] == '#' && (word.size() == 1 || parse_time(word) <= now_)) {
        return;
    }
    if (logic_of(word[0]) != logic::none && may_be_cut(word.substr(1))) {
        broken_off_ = true;
        return;
    }
    on_word(word, sink);
}

void vcd_reader::watch(const line_source& source) {
    std::uint32_t& slot = slot_of(source.signal->code);
    if (slot == unwatched) {
        slot = static_cast<std::uint32_t>(wirings_.size());
        wirings_.emplace_back();
    }
    wirings_[slot].push_back(source);
    levels_[source.cable].unknown |= source.line;
}

duration vcd_reader::play(const std::vector<line_source>& sources, std::size_t cables,
                          level_sink& sink) {
    levels_.assign(cables + (window_ != nullptr ? 1 : 0), {});
    for (const line_source& source : sources) {
        watch(source);
    }
    if (window_ != nullptr) {
        watch({window_, 0, cables, 1});
        unit_fs_ = 1000 * period_.count();
    }
    for (std::string_view word = pending_.empty() ? tokens_.next() : pending_; !word.empty();
         word = tokens_.next()) {
        on_word(word, sink);
    }
    if (const std::string_view word = take_tail(); !word.empty()) {
        on_tail(word, sink);
    }
    if (broken_off_ || tokens_.source_was_cut()) {
        changed_ = false;
        note_cut(fmt::format("in line {}", tokens_.line()), now_);
    } else if (!tokens_.tail().empty()) {
        notes_.push_back(fmt::format(
            "the last line has no end, so the file may be cut short; it is judged up to {}",
            to_string(now_)));
    }
    ends_open_ = ends_open_ && changed_ && dumping_;
    settle(sink);
    end_stretch(now_, sink);
    return now_;
}

}  // namespace platter::capture::detail
