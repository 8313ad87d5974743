#include <platter/capture/detail/csv_value.h>
#include <platter/capture/detail/numbers.h>

#include <array>

namespace platter::capture::detail {
namespace {

unsigned digit_value(char digit) {
    const int lower = digit | 0x20;
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : 16;
}

}  // namespace

radix radix_named(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, radix>, 9> known{
        {{"binary", radix::binary},
         {"bin", radix::binary},
         {"octal", radix::octal},
         {"hex", radix::hex},
         {"unsigned", radix::unsigned_decimal},
         {"dec", radix::unsigned_decimal},
         {"decimal", radix::unsigned_decimal},
         {"signed", radix::signed_decimal},
         {"ascii", radix::text}}};
    const std::string lower = lower_case(name);
    for (const auto& [word, form] : known) {
        if (word == lower) {
            return form;
        }
    }
    return radix::unstated;
}

std::string_view name_of(radix form) {
    constexpr std::array<std::string_view, 7> words{"binary",
                                                    "octal",
                                                    "hex",
                                                    "unsigned decimal",
                                                    "signed decimal",
                                                    "ASCII",
                                                    "no radix that the file names"};
    return words[static_cast<std::size_t>(form)];
}

csv_value::csv_value(std::string_view cell, radix form, std::uint32_t width) {
    bool valid = false;
    if (!cell.empty() && (cell[0] | 0x20) == 'x' &&
        cell.find_first_not_of("xX") == std::string_view::npos) {
        status_ = state::no_data;
        full_ = true;
        return;
    }
    if (width == 1) {
        valid = read_level(form == radix::signed_decimal && cell == "-1" ? "1" : cell);
    } else if (form == radix::unsigned_decimal || form == radix::signed_decimal) {
        valid = read_decimal(cell, form == radix::signed_decimal, width);
    } else if (form <= radix::hex) {
        bits_per_digit_ = std::array{1U, 3U, 4U}[static_cast<std::size_t>(form)];
        valid = read_digits(cell, width);
    }
    status_ = valid ? state::known : state::invalid;
    full_ = full_ && valid;
}

bool csv_value::read_level(std::string_view cell) {
    full_ = true;
    if (cell.size() == 1) {
        number_ = digit_value(cell[0]);
        return number_ <= 1;
    }
    // A spreadsheet may write 1 as 1.0.
    const std::optional<long_time> number = decimal_time(cell, 0);
    number_ = number ? number->seconds : 0;
    return number && number->picoseconds == 0 && number_ <= 1;
}

bool csv_value::read_digits(std::string_view cell, std::uint32_t width) {
    if (cell.size() > 2 && cell[0] == '0' &&
        (cell[1] | 0x20) == (bits_per_digit_ == 1 ? 'b' : 'x') && bits_per_digit_ != 3) {
        cell.remove_prefix(2);
    }
    digits_ = cell;
    std::size_t place = 0;
    for (auto at = cell.rbegin(); at != cell.rend(); ++at) {
        if (*at == ' ' && bits_per_digit_ == 1) {
            continue;
        }
        const std::size_t room =
            std::min<std::size_t>(bits_per_digit_, place < width ? width - place : 0);
        if (digit_value(*at) >> room != 0) {
            return false;
        }
        place += bits_per_digit_;
    }
    full_ = place >= width;
    return place > 0;
}

bool csv_value::read_decimal(std::string_view cell, bool is_signed, std::uint32_t width) {
    const bool negative = is_signed && cell.substr(0, 1) == "-";
    cell.remove_prefix(negative ? 1 : 0);
    if (cell.size() > 2 && cell.substr(cell.size() - 2) == ".0") {
        cell.remove_suffix(2);
    }
    const auto size = whole_number<std::uint64_t>(cell);
    if (!size || width > 64) {
        return false;
    }
    const std::uint64_t highest =
        (~std::uint64_t{0} >> (64 - width + (is_signed ? 1 : 0))) + (negative ? 1 : 0);
    number_ = negative ? 0 - *size : *size;
    full_ = *size == 0 || *size > highest / 10;
    return *size <= highest;
}

bool csv_value::bit(std::uint32_t place) const {
    if (bits_per_digit_ == 0) {
        return (number_ >> place & 1) != 0;
    }
    std::uint32_t passed = place / bits_per_digit_;
    for (auto at = digits_.rbegin(); at != digits_.rend(); ++at) {
        if (*at != ' ' && passed-- == 0) {
            return (digit_value(*at) >> place % bits_per_digit_ & 1) != 0;
        }
    }
    return false;
}

}  // namespace platter::capture::detail
