#include <platter/core/detail/vcd_file.h>

#include <boost/algorithm/string/split.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <numeric>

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

}  // namespace

vcd_file::vcd_file(const path& file, bool with_taps)
    : file_(file), with_taps_(with_taps), out_(file, std::ios::binary) {
    if (!out_) {
        fail_file(file, "cannot write: " + std::generic_category().message(errno));
    }
}

std::size_t vcd_file::declare(const std::string& scope, std::string_view name, unsigned width) {
    if (started_) {
        report_misuse("call trace() before the simulation starts");
    }
    variable& added = variables_.emplace_back();
    boost::split(added.scopes, scope, [](char c) { return c == '.'; });
    std::transform(added.scopes.begin(), added.scopes.end(), added.scopes.begin(), vcd_identifier);
    added.name = vcd_identifier(name);
    added.width = width;
    added.code = vcd_code(variables_.size() - 1);
    return variables_.size() - 1;
}

void vcd_file::advance() {
    if (const duration now = clock_.now(); now != instant_) {
        write_instant();
        instant_ = now;
    }
}

void vcd_file::add_foreign_changes(std::string_view text) {
    advance();
    foreign_changes_ += text;
}

vcd_file::variable& vcd_file::touch(std::size_t number) {
    advance();
    touched_.push_back(number);
    return variables_[number];
}

void vcd_file::set(std::size_t number, std::uint64_t value) {
    touch(number).current.number = value;
}

void vcd_file::set(std::size_t number, std::string_view text) {
    touch(number).current.text = text;
}

void vcd_file::write_header() {
    const std::int64_t ps = clock_.resolution().count();
    buffer_ += fmt::format("$version platter $end\n$timescale {} $end\n",
                           ps == 1000 ? "1ns" : fmt::format("{}ps", ps));
    std::vector<std::size_t> order(variables_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [this](std::size_t a, std::size_t b) {
        return variables_[a].scopes < variables_[b].scopes;
    });
    std::vector<std::string> open;
    const auto enter = [&](const std::vector<std::string>& scopes) {
        while (open.size() > scopes.size() ||
               !std::equal(open.begin(), open.end(), scopes.begin())) {
            buffer_ += "$upscope $end\n";
            open.pop_back();
        }
        while (open.size() < scopes.size()) {
            buffer_ +=
                fmt::format("$scope module {} $end\n", open.emplace_back(scopes[open.size()]));
        }
    };
    for (const std::size_t number : order) {
        const variable& signal = variables_[number];
        enter(signal.scopes);
        buffer_ +=
            fmt::format("$var wire {} {} {}{} $end\n", signal.width, signal.code, signal.name,
                        signal.width > 1 ? fmt::format(" [{}:0]", signal.width - 1) : "");
    }
    enter({});
    buffer_ += foreign_declarations_;
    buffer_ += "$enddefinitions $end\n#0\n$dumpvars\n";
    for (variable& signal : variables_) {
        write_value(signal);
    }
    buffer_ += "$end\n";
    started_ = true;
}

void vcd_file::write_time(duration time) {
    if (time != written_time_) {
        written_time_ = time;
        const fmt::format_int digits(time / clock_.resolution());
        buffer_ += '#';
        buffer_.append(digits.data(), digits.size());
        buffer_ += '\n';
    }
}

void vcd_file::write_value(variable& signal) {
    signal.written = signal.current;
    const auto write_bits = [this](std::uint64_t number, unsigned width) {
        while (width-- > 0) {
            buffer_ += (number >> width & 1) != 0 ? '1' : '0';
        }
    };
    if (signal.width == 1) {
        write_bits(signal.current.number, 1);
    } else {
        buffer_ += 'b';
        if (signal.width == text_width) {
            for (std::size_t i = 0; i < text_width / 8; ++i) {
                write_bits(i < signal.current.text.size() ? signal.current.text[i] : ' ', 8);
            }
        } else {
            write_bits(signal.current.number, signal.width);
        }
        buffer_ += ' ';
    }
    buffer_ += signal.code;
    buffer_ += '\n';
}

void vcd_file::write_instant() {
    if (!started_) {
        write_header();
    }
    for (const std::size_t number : touched_) {
        if (variable& signal = variables_[number]; signal.current != signal.written) {
            write_time(instant_);
            write_value(signal);
        }
    }
    touched_.clear();
    if (!foreign_changes_.empty()) {
        write_time(instant_);
        buffer_ += foreign_changes_;
        foreign_changes_.clear();
    }
    if (buffer_.size() > 1 << 16) {
        drain();
    }
}

void vcd_file::drain() {
    if (out_.is_open() && error_ == 0 &&
        !out_.write(buffer_.data(), static_cast<std::streamsize>(buffer_.size())).flush()) {
        error_ = errno;
    }
    buffer_.clear();
}

void vcd_file::close() {
    if (!out_.is_open()) {
        return;
    }
    write_instant();
    write_time(clock_.now());
    drain();
    out_.close();
    if (error_ != 0) {
        fail_file(file_, "the waveform is cut short: " + std::generic_category().message(error_));
    }
}

}  // namespace platter::detail
