#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace platter::detail {

/// A sector as an embedded drive records it: the data, a 32-bit CRC of that, a 48-bit CRC of both,
/// and three interleaves of a Reed-Solomon code with four check bytes each.
struct long_sector {
    static constexpr std::size_t data_bytes = 512;
    static constexpr std::size_t size = data_bytes + 4 + 6 + 12;

    enum class verdict : std::uint8_t { sound, corrected, uncorrectable };

    static long_sector encode(const std::uint8_t* data);
    /// Mends up to two bytes in each interleave, if both CRCs then agree. Otherwise it is left as
    /// it was.
    verdict correct();

    std::array<std::uint8_t, size> field{};
};

}  // namespace platter::detail
