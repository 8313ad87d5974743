#pragma once

#include <cstdint>
#include <string_view>

namespace platter::capture::detail {

/// How a column writes its values.
enum class radix : std::uint8_t {
    binary,
    octal,
    hex,
    unsigned_decimal,
    signed_decimal,
    /// Neither of these two shows a bus's bits.
    text,
    unstated
};

/// Takes the names of Vivado, "HEX" or "UNSIGNED", and of Saleae, "Hex" or "Dec".
radix radix_named(std::string_view name);
std::string_view name_of(radix form);

/// The value in one cell. It lasts as long as the cell.
class csv_value {
public:
    enum class state : std::uint8_t { known, no_data, invalid };

    csv_value(std::string_view cell, radix form, std::uint32_t width);

    state status() const { return status_; }
    bool bit(std::uint32_t place) const;
    /// No more digits could follow.
    bool is_full() const { return full_; }

private:
    bool read_level(std::string_view cell);
    bool read_digits(std::string_view cell, std::uint32_t width);
    bool read_decimal(std::string_view cell, bool is_signed, std::uint32_t width);

    state status_ = state::known;
    bool full_ = false;
    /// With 0, the value is in number_.
    unsigned bits_per_digit_ = 0;
    std::string_view digits_;
    std::uint64_t number_ = 0;
};

}  // namespace platter::capture::detail
