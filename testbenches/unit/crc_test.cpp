#include <platter/media/detail/track_format.h>

#include "support/files.h"

#include <boost/crc.hpp>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace platter::test {
namespace {

using namespace platter::detail;

const track_format& shugart_with(unsigned sector_bytes) {
    static const std::vector<track_format> formats = load_track_formats("shugart-1610-3");
    return formats.at(sector_bytes == 512 ? 0 : 1);
}

std::string data_check_of(unsigned sector_bytes, std::uint8_t fill) {
    const bytes field = shugart_with(sector_bytes).data_field(bytes(sector_bytes, fill).data());
    return to_hex({field.end() - 4, field.end()});
}

// These values were confirmed with David Gesswein's mfm_util.
TEST(Crc, GivesTheKnownIdChecks) {
    const auto id = [](unsigned cylinder, unsigned head) {
        return to_hex(shugart_with(512).id_field({{cylinder, head}, track_kind::good, 0}));
    };
    EXPECT_EQ(id(0, 0), "a1 fe 00 00 00 ac 2e");
    EXPECT_EQ(id(255, 3), "a1 fe ff 03 00 36 1e");
    EXPECT_EQ(id(300, 1), "a1 fe 2c 11 00 6f cb");
}

TEST(Crc, GivesTheKnownDataChecks) {
    EXPECT_EQ(data_check_of(512, 0x00), "ef 0b 50 fa");
    EXPECT_EQ(data_check_of(512, 0x6c), "23 24 d7 b7");
    EXPECT_EQ(data_check_of(512, 0xe5), "35 32 02 04");
    EXPECT_EQ(data_check_of(256, 0x00), "01 24 ff 5f");
    EXPECT_EQ(data_check_of(256, 0x6c), "0f 38 07 3d");
}

template <unsigned Width>
bool agrees_with_boost(const bytes& data, std::uint32_t polynomial) {
    using word = typename boost::crc_basic<Width>::value_type;
    boost::crc_basic<Width> reference(static_cast<word>(polynomial), static_cast<word>(~0U));
    reference.process_bytes(data.data(), data.size());
    return crc(Width, static_cast<word>(polynomial)).remainder(data) == reference.checksum();
}

RC_GTEST_PROP(Crc, AgreesWithBoost, (const bytes& data, std::uint32_t polynomial)) {
    RC_ASSERT(agrees_with_boost<16>(data, polynomial | 1));
    RC_ASSERT(agrees_with_boost<32>(data, polynomial | 1));
}

/// A data field, to be damaged and put to the 1610-3's correction of up to 8 bits.
class burst_trial {
public:
    burst_trial(unsigned sector_bytes, unsigned seed)
        : format_(shugart_with(sector_bytes)),
          good_(format_.data_field(random_bytes(sector_bytes, seed).data())) {}

    unsigned bits() const { return 8 * (format_.sector_bytes + 4); }

    /// `pattern` is odd, and its top bit falls on `first_bit` of the data and check bytes.
    bool is_handled(unsigned first_bit, unsigned length, unsigned pattern) const {
        bytes field = good_;
        for (unsigned i = 0; i < length; ++i) {
            const unsigned bit = 16 + first_bit + i;
            field[bit / 8] ^=
                static_cast<std::uint8_t>((pattern >> (length - 1 - i) & 1) << (7 - bit % 8));
        }
        const std::uint32_t syndrome = format_.data_check.remainder(field);
        const auto burst = format_.locate_error(syndrome, 8);
        if (length > 8 || !burst) {
            return length > 8 && syndrome != 0 && !burst;
        }
        burst->flip(&field[2], field.size() - 2);
        return burst->length == length && field == good_;
    }

private:
    const track_format& format_;
    bytes good_;
};

unsigned any_from(unsigned min, unsigned max) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(min, max + 1));
}

void try_bursts(unsigned shortest, unsigned longest) {
    const burst_trial trial(256 * any_from(1, 2), any_from(0, 1000));
    for (unsigned length = shortest; length <= longest; ++length) {
        const unsigned pattern = any_from(1U << (length - 1), (1U << length) - 1) | 1;
        const unsigned last = trial.bits() - length;
        for (const unsigned place : {0U, any_from(0, last), any_from(last - 32, last), last}) {
            RC_ASSERT(trial.is_handled(place, length, pattern));
        }
    }
}

RC_GTEST_PROP(Ecc, CorrectsBurstsOfUpTo8Bits, ()) {
    try_bursts(1, 8);
}

RC_GTEST_PROP(Ecc, ReportsBurstsOf9To11Bits, ()) {
    try_bursts(9, 11);
}

TEST(Ecc, CorrectsNoMoreThanItIsAskedTo) {
    const track_format& format = shugart_with(512);
    bytes field = format.data_field(random_bytes(512).data());
    EXPECT_FALSE(format.locate_error(format.data_check.remainder(field), 8));
    field[100] ^= 0x11;
    const std::uint32_t syndrome = format.data_check.remainder(field);
    EXPECT_FALSE(format.locate_error(syndrome, 0));
    EXPECT_FALSE(format.locate_error(syndrome, 4));
    EXPECT_EQ(format.locate_error(syndrome, 5).value_or(error_burst{}).first_bit, 98 * 8 + 3);
}

TEST(FullEcc, HandlesEveryBurstOfUpTo11Bits) {
    for (const unsigned sector_bytes : {256, 512}) {
        const burst_trial trial(sector_bytes, 1);
        for (unsigned pattern = 1; pattern < 1 << 11; pattern += 2) {
            const unsigned length = 32 - __builtin_clz(pattern);
            for (unsigned place = 0; place + length <= trial.bits(); ++place) {
                ASSERT_TRUE(trial.is_handled(place, length, pattern))
                    << "pattern " << pattern << " at bit " << place << " of " << sector_bytes;
            }
        }
    }
}

}  // namespace
}  // namespace platter::test
