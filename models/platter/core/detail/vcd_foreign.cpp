#include <platter/core/detail/vcd_foreign.h>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

namespace platter::detail {
namespace {

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

/// No code of the other writer's, and none of ours, starts with "%".
std::string code_of_bit(const std::string& code, unsigned bit) {
    return fmt::format("%{}{}", bit, code);
}

}  // namespace

std::string vcd_foreign::declarations(std::string_view text) {
    std::string kept;
    while (!text.empty()) {
        kept += declare(std::string(take_line(text)) + "\n");
    }
    return kept;
}

std::string vcd_foreign::declare(const std::string& line) {
    std::istringstream words(line);
    std::string keyword;
    std::string kind;
    words >> keyword >> kind;
    if (keyword == "$scope") {
        words >> scopes_.emplace_back();
    } else if (keyword == "$upscope" && !scopes_.empty()) {
        scopes_.pop_back();
    }
    if (keyword != "$var") {
        return line;
    }
    unsigned width = 0;
    std::string code;
    std::string name;
    words >> width >> code >> name;
    if (!groups_.wants(fmt::format("{}", fmt::join(scopes_, ".")), name) ||
        (one_bit_ && kind == "real")) {
        return "";
    }
    signals_[code].bits = one_bit_ ? width : 1;
    if (!one_bit_ || width == 1) {
        return line;
    }
    char mark = 0;
    int left = 0;
    int right = 0;
    if (!(words >> mark >> left >> mark >> right)) {
        left = right = 0;
    }
    std::string bits;
    for (unsigned bit = 0; bit < width; ++bit) {
        bits += fmt::format("$var wire 1 {} {}_{} $end\n", code_of_bit(code, bit), name,
                            right + (left < right ? -1 : 1) * static_cast<int>(bit));
    }
    return bits;
}

std::string vcd_foreign::changes(std::string_view text) {
    std::string kept;
    while (!text.empty()) {
        const std::string_view line = take_line(text);
        const std::size_t space = line.find(' ');
        const std::size_t code =
            space == std::string_view::npos ? std::min<std::size_t>(1, line.size()) : space + 1;
        const auto found = signals_.find(line.substr(code));
        if (found == signals_.end()) {
            continue;
        }
        signal& changed = found->second;
        std::string value(line.substr(0, code));
        if (changed.bits > 1) {
            value = std::string(changed.bits, '0').append(value, 1, code - 2);
            value.erase(0, value.size() - changed.bits);
        }
        const std::string before = std::exchange(changed.value, std::move(value));
        write(found->first, changed, before, kept);
    }
    return kept;
}

void vcd_foreign::write(const std::string& code, const signal& changed, std::string_view before,
                        std::string& text) {
    if (changed.bits == 1) {
        text.append(changed.value).append(code).append("\n");
        return;
    }
    for (unsigned place = 0; place < changed.bits; ++place) {
        if (before.empty() || before[place] != changed.value[place]) {
            text += fmt::format("{}{}\n", changed.value[place],
                                code_of_bit(code, changed.bits - 1 - place));
        }
    }
}

std::string vcd_foreign::values() const {
    std::string text;
    for (const auto& [code, each] : signals_) {
        if (!each.value.empty()) {
            write(code, each, "", text);
        }
    }
    return text;
}

}  // namespace platter::detail
