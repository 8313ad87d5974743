#include <platter/codec/detail/long_sector.h>
#include <platter/codec/detail/rll17.h>

#include "support/files.h"

#include <gtest/gtest.h>

#include <random>

namespace platter::detail {
namespace {

constexpr std::size_t sector_bits = long_sector::size * 8;

/// Its first and last bits are wrong, and those between at random.
void add_burst(long_sector& sector, std::size_t first, std::size_t length, std::mt19937& dice) {
    for (std::size_t bit = first; bit < first + length; ++bit) {
        if (bit == first || bit + 1 == first + length || dice() % 2 == 0) {
            sector.field[bit / 8] ^= static_cast<std::uint8_t>(0x80 >> bit % 8);
        }
    }
}

TEST(LongSector, OneBurstOf41BitsOrTwoOf17IsCorrectedAnywhere) {
    std::mt19937 dice(2105);
    const long_sector good = long_sector::encode(test::random_bytes(512).data());
    for (std::size_t first = 0; first + 41 <= sector_bits; ++first) {
        long_sector one = good;
        long_sector two = good;
        add_burst(one, first, 41, dice);
        add_burst(two, first, 17, dice);
        add_burst(two, dice() % (sector_bits - 16), 17, dice);
        ASSERT_EQ(one.correct(), long_sector::verdict::corrected) << first;
        two.correct();
        ASSERT_EQ(one.field, good.field);
        ASSERT_EQ(two.field, good.field);
    }
}

TEST(LongSector, WorseDamageIsCorrectedExactlyOrReported) {
    std::mt19937 dice(501);
    const long_sector good = long_sector::encode(test::random_bytes(512).data());
    unsigned reported = 0;
    for (unsigned round = 0; round < 5000; ++round) {
        long_sector bad = good;
        for (std::size_t bursts = 1 + dice() % 4; bursts > 0; --bursts) {
            add_burst(bad, dice() % (sector_bits - 80), 1 + dice() % 80, dice);
        }
        if (bad.correct() == long_sector::verdict::uncorrectable) {
            ++reported;
        } else {
            ASSERT_EQ(bad.field, good.field);
        }
    }
    EXPECT_GT(reported, 2500U);
}

TEST(Rll17, KeepsItsRunLengthsAndDecodes) {
    const bytes data = test::random_bytes(5000);
    const std::vector<bool> channel = encode_rll17(data);
    ASSERT_EQ(channel.size(), data.size() * 12);
    EXPECT_EQ(decode_rll17(channel), data);
    std::string text;
    for (const bool bit : channel) {
        text += bit ? '1' : '0';
    }
    EXPECT_EQ(text.find("11"), std::string::npos);
    EXPECT_EQ(text.find("00000000"), std::string::npos);
    EXPECT_NE(text.find("0000000"), std::string::npos);
}

TEST(Rll17, OneWrongChannelBitSpreadsOverAFewDataBits) {
    const bytes data = test::random_bytes(100);
    std::size_t widest = 0;
    for (std::size_t place = 0; place < data.size() * 12; ++place) {
        std::vector<bool> channel = encode_rll17(data);
        channel[place].flip();
        const bytes read = decode_rll17(channel);
        std::optional<std::size_t> first;
        for (std::size_t bit = 0; bit < data.size() * 8; ++bit) {
            if (((read[bit / 8] ^ data[bit / 8]) & 0x80 >> bit % 8) != 0) {
                first = first.value_or(bit);
                widest = std::max(widest, bit - *first + 1);
            }
        }
    }
    EXPECT_GE(widest, 3U);
    EXPECT_LE(widest, 6U);
}

}  // namespace
}  // namespace platter::detail
