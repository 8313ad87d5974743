#include <platter/base/detail/text.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/core/detail/vcd_foreign.h>
#include <platter/core/detail/vcd_output.h>

#include <boost/algorithm/string/split.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace platter::detail {
namespace {

/// A name from a user must not end a declaration, or start a keyword.
std::string vcd_identifier(std::string_view name) {
    std::string safe(name.empty() ? "_" : name);
    std::replace_if(
        safe.begin(), safe.end(), [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; },
        '_');
    return safe;
}

/// Letters alone, since some readers trip over codes that look like times or keywords.
std::string vcd_code(std::size_t number) {
    std::string code;
    do {
        code += static_cast<char>('A' + number % 26);
        number /= 26;
    } while (number > 0);
    return "!" + code;
}

char* put_bits(char* at, std::uint64_t number, unsigned width) {
    while (width-- > 0) {
        *at++ = static_cast<char>('0' + (number >> width & 1));
    }
    return at;
}

std::unique_ptr<vcd_output> open_vcd(const path& file, const vcd_writer::options& choices) {
    if (choices.from < 0ns || choices.to <= choices.from) {
        fail_file(file, fmt::format("there is no time from {} to {}", to_string(choices.from),
                                    to_string(choices.to)));
    }
    return std::make_unique<vcd_output>(file, choices.gzip, choices.warn_after_bytes);
}

}  // namespace

vcd_file::vcd_file(const path& file, const vcd_writer::options& choices)
    : options_(choices),
      out_(open_vcd(file, choices)),
      groups_(std::make_unique<vcd_groups>(choices.only, choices.skip)) {
    if (choices.from > 0ns || choices.one_bit || !choices.only.empty() || !choices.skip.empty()) {
        foreign_ = std::make_unique<vcd_foreign>(*groups_, choices.one_bit);
    }
}

vcd_file::~vcd_file() = default;

std::size_t vcd_file::declare(const std::string& scope, std::string_view name, unsigned width) {
    if (stage_ != stage::declaring) {
        report_misuse("call trace() before the simulation starts");
    }
    declaration& place = declarations_.emplace_back();
    boost::split(place.scopes, scope, [](char c) { return c == '.'; });
    std::transform(place.scopes.begin(), place.scopes.end(), place.scopes.begin(), vcd_identifier);
    place.name = vcd_identifier(name);
    place.code = vcd_code(variables_.size());

    variable& added = variables_.emplace_back();
    added.width = width;
    added.wanted = groups_->wants(fmt::format("{}", fmt::join(place.scopes, ".")), place.name) &&
                   !(options_.one_bit && width == text_width);
    added.ending.assign((width == 1 ? "" : " ") + place.code + "\n");
    return variables_.size() - 1;
}

void vcd_file::short_text::assign(std::string_view text) {
    size = text.copy(letters.data(), letters.size());
}

char* vcd_file::short_text::put(char* at) const {
    std::memcpy(at, letters.data(), letters.size());
    return at + size;
}

void vcd_file::require_known_groups() const {
    if (const std::string mistake = groups_->mistake(); !mistake.empty()) {
        fail_file(out_->name(), mistake);
    }
}

void vcd_file::add_foreign_declarations(std::string_view text) {
    foreign_declarations_ += foreign_ ? foreign_->declarations(text) : text;
}

void vcd_file::add_foreign_changes(std::string_view text) {
    move_to(clock_.now());
    foreign_changes_ += foreign_ ? foreign_->changes(text) : text;
}

void vcd_file::set(std::size_t number, std::uint64_t value) {
    move_to(clock_.now());
    change(number, value);
}

// A word's number is its place among those seen, of which there are a few dozen.
void vcd_file::set(std::size_t number, std::string_view text) {
    const std::size_t place = std::find(words_.begin(), words_.end(), text) - words_.begin();
    if (place == words_.size()) {
        words_.push_back(text);
    }
    set(number, place);
}

void vcd_file::write_declarations() {
    const std::int64_t ps = clock_.resolution().count();
    std::string text = fmt::format("$version platter $end\n$timescale {} $end\n",
                                   ps == 1000 ? "1ns" : fmt::format("{}ps", ps));
    std::vector<std::size_t> order;
    for (std::size_t number = 0; number < variables_.size(); ++number) {
        if (variables_[number].wanted) {
            order.push_back(number);
        }
    }
    std::stable_sort(order.begin(), order.end(), [this](std::size_t a, std::size_t b) {
        return declarations_[a].scopes < declarations_[b].scopes;
    });
    std::vector<std::string> open;
    const auto enter = [&](const std::vector<std::string>& scopes) {
        while (open.size() > scopes.size() ||
               !std::equal(open.begin(), open.end(), scopes.begin())) {
            text += "$upscope $end\n";
            open.pop_back();
        }
        while (open.size() < scopes.size()) {
            text += fmt::format("$scope module {} $end\n", open.emplace_back(scopes[open.size()]));
        }
    };
    for (const std::size_t number : order) {
        const auto& [scopes, name, code] = declarations_[number];
        const unsigned width = variables_[number].width;
        enter(scopes);
        if (width == 1 || !options_.one_bit) {
            text += fmt::format("$var wire {} {} {}{} $end\n", width, code, name,
                                width > 1 ? fmt::format(" [{}:0]", width - 1) : "");
            continue;
        }
        for (unsigned bit = 0; bit < width; ++bit) {
            text += fmt::format("$var wire 1 {0}{2} {1}_{2} $end\n", code, name, bit);
        }
    }
    enter({});
    out_->append(text + foreign_declarations_ + "$enddefinitions $end\n");
}

void vcd_file::open_window() {
    write_declarations();
    write_time(options_.from);
    out_->append("$dumpvars\n");
    for (variable& signal : variables_) {
        if (signal.wanted) {
            signal.written = ~signal.current;
            write_value(signal);
        }
    }
    out_->append("$end\n");
    out_->append(foreign_ ? foreign_->values() : foreign_changes_);
    stage_ = stage::writing;
}

// All but the last four digits are the same for many instants in a row.
void vcd_file::write_time(duration time) {
    written_time_ = time;
    const std::uint64_t ticks =
        clock_.resolution() == 1ns ? time / 1ns : time / clock_.resolution();
    if (ticks < 10'000) {
        out_->append(fmt::format("#{}\n", ticks));
        return;
    }
    if (std::exchange(time_upper_, ticks / 10'000) != ticks / 10'000) {
        time_start_.assign(std::string("#") + fmt::format_int(time_upper_).c_str());
    }
    char* at = time_start_.put(out_->end());
    const auto lower = static_cast<unsigned>(ticks % 10'000);
    for (const unsigned digit : {lower / 1000, lower / 100 % 10, lower / 10 % 10, lower % 10}) {
        *at++ = static_cast<char>('0' + digit);
    }
    *at++ = '\n';
    out_->grow_to(at);
}

char* vcd_file::put_vector(char* at, const variable& signal) const {
    if (options_.one_bit) {
        const std::string& code = declarations_[&signal - variables_.data()].code;
        for (unsigned bit = 0; bit < signal.width; ++bit) {
            if (((signal.current ^ signal.written) >> bit & 1) != 0) {
                at = fmt::format_to(at, "{}{}{}\n", signal.current >> bit & 1, code, bit);
            }
        }
        return at;
    }
    *at++ = 'b';
    if (signal.width != text_width) {
        return signal.ending.put(put_bits(at, signal.current, signal.width));
    }
    const std::string_view word = words_[signal.current];
    for (std::size_t i = 0; i < text_width / 8; ++i) {
        at = put_bits(at, i < word.size() ? word[i] : ' ', 8);
    }
    return signal.ending.put(at);
}

void vcd_file::write_value(variable& signal) {
    out_->grow_to(signal.width == 1 ? signal.ending.put(put_bits(out_->end(), signal.current, 1))
                                    : put_vector(out_->end(), signal));
    signal.written = signal.current;
}

void vcd_file::write_changes() {
    for (variable* signal : touched_) {
        if (signal->current != signal->written) {
            if (written_time_ != instant_) {
                write_time(instant_);
            }
            write_value(*signal);
        }
    }
    if (!foreign_changes_.empty()) {
        if (written_time_ != instant_) {
            write_time(instant_);
        }
        out_->append(foreign_changes_);
    }
}

void vcd_file::end_instant(duration next) {
    if (stage_ == stage::writing) {
        write_changes();
    } else if (stage_ != stage::done) {
        stage_ = stage::waiting;
        if (next > options_.from) {
            open_window();
        }
    }
    if (next > options_.to) {
        stage_ = stage::done;
    }
    touched_.clear();
    foreign_changes_.clear();
    instant_ = next;
}

void vcd_file::close() {
    if (!out_->is_open()) {
        return;
    }
    // A run that was refused must not replace an FST with an empty one.
    if (stage_ == stage::declaring && std::uncaught_exceptions() > 0) {
        stage_ = stage::done;
        out_->abandon();
        return;
    }
    const duration now = clock_.now();
    end_instant(now + duration{1});
    if (stage_ == stage::waiting) {
        write_declarations();
        SC_REPORT_WARNING("platter/vcd",
                          fmt::format("{} has no values: the run ended at {}, before its window",
                                      printable(out_->name().string()), to_string(now))
                              .c_str());
    } else if (const duration end = std::min(now, options_.to); end != written_time_) {
        write_time(end);
    }
    stage_ = stage::done;
    out_->close();
    require_known_groups();
}

}  // namespace platter::detail
