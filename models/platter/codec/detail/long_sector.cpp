#include <platter/codec/detail/long_sector.h>

#include <boost/crc.hpp>

#include <algorithm>
#include <vector>

namespace platter::detail {
namespace {

constexpr std::size_t interleaves = 3;
constexpr std::size_t symbols_per_word = long_sector::size / interleaves;
constexpr std::size_t check_symbols = 4;
constexpr std::size_t protected_bytes = long_sector::size - interleaves * check_symbols;

/// GF(256), over x^8 + x^4 + x^3 + x^2 + 1.
struct galois_field {
    constexpr galois_field() {
        for (unsigned exponent = 0, value = 1; exponent < 255; ++exponent) {
            powers[exponent] = static_cast<std::uint8_t>(value);
            logs[value] = exponent;
            value = value << 1 ^ (value >= 0x80 ? 0x11d : 0);
        }
    }
    constexpr std::uint8_t power(std::size_t exponent) const { return powers[exponent % 255]; }
    constexpr std::uint8_t times(unsigned a, unsigned b) const {
        return a == 0 || b == 0 ? 0 : power(logs[a] + logs[b]);
    }
    constexpr std::uint8_t over(unsigned a, unsigned b) const {
        return a == 0 ? 0 : power(logs[a] + 255 - logs[b]);
    }

    std::array<std::uint8_t, 255> powers{};
    std::array<unsigned, 256> logs{};
};
constexpr galois_field gf;

void write_crcs(std::uint8_t* field) {
    const auto append = [field](auto check, std::size_t covered, std::size_t count) {
        check.process_bytes(field, covered);
        for (std::size_t i = 0; i < count; ++i) {
            field[covered + i] = static_cast<std::uint8_t>(check.checksum() >> 8 * (count - 1 - i));
        }
    };
    append(boost::crc_optimal<32, 0x04c11db7, 0xffffffff, 0, false, false>{},
           long_sector::data_bytes, 4);
    append(boost::crc_optimal<48, 0x1021'04c1'1db7, 0xffff'ffff'ffff, 0, false, false>{},
           long_sector::data_bytes + 4, 6);
}

/// The remainder by (x + 1)(x + a)(x + a^2)(x + a^3).
void write_check_symbols(std::uint8_t* word) {
    constexpr std::array<std::uint8_t, check_symbols> generator{0x0f, 0x36, 0x78, 0x40};
    std::array<std::uint8_t, check_symbols + 1> remainder{};
    for (std::size_t at = 0; at < protected_bytes; at += interleaves) {
        const unsigned feedback = word[at] ^ remainder[0];
        for (std::size_t i = 0; i < check_symbols; ++i) {
            remainder[i] = remainder[i + 1] ^ gf.times(feedback, generator[i]);
        }
    }
    for (std::size_t i = 0; i < check_symbols; ++i) {
        word[protected_bytes + i * interleaves] = remainder[i];
    }
}

/// Peterson's method. What it makes of three or more errors is left for the caller to check.
void mend_word(std::uint8_t* word) {
    std::array<unsigned, check_symbols> s{};
    for (std::size_t at = 0; at < long_sector::size; at += interleaves) {
        for (std::size_t i = 0; i < check_symbols; ++i) {
            s[i] = gf.times(s[i], gf.power(i)) ^ word[at];
        }
    }
    const unsigned determinant = gf.times(s[1], s[1]) ^ gf.times(s[0], s[2]);
    if (determinant == 0 && s[0] == 0) {
        return;
    }
    // The places of the errors are the roots of x^2 + sum x + product.
    const unsigned sum = determinant == 0
                             ? gf.over(s[1], s[0])
                             : gf.over(gf.times(s[1], s[2]) ^ gf.times(s[0], s[3]), determinant);
    const unsigned product =
        determinant == 0 ? 0 : gf.over(gf.times(s[1], s[3]) ^ gf.times(s[2], s[2]), determinant);
    for (std::size_t degree = 0; degree < symbols_per_word && sum != 0; ++degree) {
        const unsigned root = gf.power(degree);
        if (gf.times(root, root ^ sum) == product) {
            word[(symbols_per_word - 1 - degree) * interleaves] ^=
                gf.over(s[1] ^ gf.times(s[0], root ^ sum), sum);
        }
    }
}

}  // namespace

long_sector long_sector::encode(const std::uint8_t* data) {
    long_sector sector;
    std::copy_n(data, data_bytes, sector.field.begin());
    write_crcs(sector.field.data());
    for (std::size_t word = 0; word < interleaves; ++word) {
        write_check_symbols(&sector.field[word]);
    }
    return sector;
}

long_sector::verdict long_sector::correct() {
    long_sector mended = *this;
    for (std::size_t word = 0; word < interleaves; ++word) {
        mend_word(&mended.field[word]);
    }
    // This checks both CRCs, and that each interleave is now a code word.
    if (encode(mended.field.data()).field != mended.field) {
        return verdict::uncorrectable;
    }
    const bool changed = field != mended.field;
    field = mended.field;
    return changed ? verdict::corrected : verdict::sound;
}

}  // namespace platter::detail
