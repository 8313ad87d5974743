#pragma once

#include <platter/base/bytes.h>

#include <array>
#include <optional>

namespace platter::detail {

/// Wrong bits that lie close together in a field.
struct error_burst {
    /// Of the first wrong bit, counted from the top bit of the field's first byte.
    std::size_t first_bit = 0;
    unsigned length = 0;
    /// The wrong bits, with the last of them in bit 0.
    std::uint64_t pattern = 0;

    /// Flips those bits, which mends a field or damages a good one.
    void flip(std::uint8_t* field, std::size_t size) const;
};

/// A cyclic check of 16 or 32 bits: top bit first, starting from all ones, with no final XOR.
/// Boost.CRC is table-driven only for a polynomial known at compile time; ours come from files.
class crc {
public:
    crc(unsigned width, std::uint32_t polynomial);

    std::uint32_t polynomial() const { return polynomial_; }
    std::size_t check_bytes() const { return width_ / 8; }

    /// Over a field with its check bytes this is the syndrome, which is zero for a good field.
    std::uint32_t remainder(const std::uint8_t* data, std::size_t size) const;
    std::uint32_t remainder(const bytes& data) const { return remainder(data.data(), data.size()); }

    void append_check(bytes& field) const;

    /// The burst of at most `longest` bits that gives this syndrome in a field of `size` bytes.
    std::optional<error_burst> locate(std::uint32_t syndrome, std::size_t size,
                                      unsigned longest) const;

private:
    unsigned width_;
    std::uint32_t polynomial_;
    /// Table n gives the effect of a byte followed by n more, on a left-aligned register.
    std::array<std::array<std::uint32_t, 256>, 16> tables_{};
};

}  // namespace platter::detail
