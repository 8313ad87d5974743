#include <platter/codec/detail/mfm.h>

#include "plain_mfm.h"
#include "support/files.h"
#include "support/noisy_track.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace platter::test {
namespace {

using namespace platter::detail;

cells mfm_of(const bytes& data) {
    cells code;
    mfm::append(code, data.data(), data.size());
    return code;
}

std::vector<duration> pulses_of(const mfm::waveform& written) {
    std::vector<duration> pulses;
    for (std::size_t cell = 0; cell < written.code.size(); ++cell) {
        if (written.code[cell]) {
            pulses.push_back(written.time_of(cell));
        }
    }
    return pulses;
}

TEST(Mfm, GivesTheWellKnownCells) {
    EXPECT_EQ(mfm_of({0x00, 0x4e, 0xa1, 0xff}).window(0), 0xaaaa'9254'44a9'5555);
    cells code;
    mfm::append_field(code, {0xa1, 0xfe, 0x01, 0x00});
    EXPECT_EQ(code.window(0), 0x4489'5554'aaa9'2aaa);
}

RC_GTEST_PROP(Mfm, FollowsTheRuleBitByBit, (const bytes& first, const bytes& second)) {
    cells code = mfm_of(first);
    mfm::append(code, second.data(), second.size());
    RC_ASSERT(text_of(code) == plain_mfm{}.add(first).add(second).text);
    RC_ASSERT(mfm::decode(code, 16 * first.size(), second.size()) == second);
}

TEST(Mfm, FindsAMarkAtEveryAlignmentAndOnlyAfterZeros) {
    for (std::size_t offset = 0; offset < 200; ++offset) {
        cells code;
        code.resize(offset);
        mfm::append_repeated(code, 0, 2);
        mfm::append_field(code, {0xa1});
        EXPECT_EQ(mfm::find_mark(code, 0, code.size()), offset + 32);
        EXPECT_FALSE(mfm::find_mark(code, offset + 1, code.size()));
        EXPECT_FALSE(mfm::find_mark(code, 0, code.size() - 1));
    }
}

TEST(Mfm, NoDataImitatesAMark) {
    cells code;
    for (unsigned pair = 0; pair < 1 << 16; ++pair) {
        const bytes data{0, 0, static_cast<std::uint8_t>(pair >> 8),
                         static_cast<std::uint8_t>(pair)};
        mfm::append(code, data.data(), data.size());
    }
    EXPECT_FALSE(mfm::find_mark(code, 0, code.size()));
}

TEST(Mfm, InvertsABitAsAnEncoderWouldHaveWrittenIt) {
    const bytes data = random_bytes(32);
    for (unsigned bit = 0; bit < 8 * data.size(); ++bit) {
        bytes changed = data;
        changed[bit / 8] ^= static_cast<std::uint8_t>(0x80 >> bit % 8);
        cells code = mfm_of(data);
        mfm::invert_bit(code, 2 * bit + 1);
        EXPECT_EQ(text_of(code), plain_mfm{}.add(changed).text) << bit;
    }
}

TEST(Mfm, PrecompensationMovesClosePulsesTogether) {
    cells code;
    code.append(0b1000'1010'1000'1, 13);
    EXPECT_EQ(pulses_of({code, 0ns, 12ns}),
              (std::vector<duration>{0ns, 412ns, 600ns, 788ns, 1200ns}));
}

TEST(Mfm, FoldsOnlyPulsesThatItCanGiveBackExactly) {
    std::vector<duration> pulses = pulses_of({mfm_of(random_bytes(100)), 5us, 12ns});
    const duration end = pulses.back() + 50ns;
    EXPECT_EQ(pulses_of(mfm::fold(pulses, end).value_or(mfm::waveform{})), pulses);
    pulses[200] += 1ns;
    EXPECT_FALSE(mfm::fold(pulses, end));
}

void expect_no_errors_at_the_limit(unsigned tracks) {
    std::mt19937_64 random(1);
    for (const track_format& format : load_track_formats("shugart-1610-3")) {
        for (const double speed_error : {-0.014, 0.0, 0.014}) {
            // With no peak shift to undo it, precompensation adds to the jitter.
            for (const auto& [jitter, precompensation] :
                 {std::pair{25ns, 0ns}, std::pair{20ns, 12ns}}) {
                SCOPED_TRACE(testing::Message()
                             << speed_error << ", " << to_string(precompensation));
                for (unsigned i = 0; i < tracks; ++i) {
                    const noisy_track track(format, {speed_error, jitter, precompensation}, random);
                    EXPECT_EQ(track.errors_field_by_field(), 0);
                    EXPECT_EQ(track.errors_in_one_pass(), 0);
                }
            }
        }
    }
}

TEST(DataSeparator, ReadsThroughSpeedErrorAndJitter) {
    expect_no_errors_at_the_limit(2);
}

TEST(FullDataSeparator, ReadsThroughSpeedErrorAndJitter) {
    expect_no_errors_at_the_limit(300);
}

TEST(DataSeparator, FailsWhenPulsesLeaveTheirCells) {
    std::mt19937_64 random(1);
    const track_format format = load_track_format("shugart-1610-3", 512);
    const noisy_track track(format, {0, 55ns, 0ns}, random);
    EXPECT_EQ(track.errors_field_by_field(), 17);
    EXPECT_EQ(track.errors_in_one_pass(), 17);
}

TEST(DataSeparator, IgnoresAGlitchInTheSameCell) {
    EXPECT_EQ(text_of(separate({0, 200, 400, 420, 700}, 0)), "10101001");
}

// The intervals are those around the flaw on a real disk, where 55h was written.
TEST(DataSeparator, StaysInStepThroughADropout) {
    std::vector<std::int64_t> times{0};
    const auto add = [&](std::size_t count, std::int64_t interval) {
        while (count-- > 0) {
            times.push_back(times.back() + interval);
        }
    };
    add(300, 400);
    for (const std::int64_t interval : {395, 395, 395, 370, 405, 680, 910, 430, 425}) {
        add(1, interval);
    }
    add(20, 400);
    EXPECT_EQ(separate(times, 0).size(), 1 + 4 * (300 + 11 + 20));
}

TEST(FieldReader, SaysWhenItsFieldEndedAndKeepsToItsDeadline) {
    mfm::waveform written{mfm_of(bytes(12)), 1us, 0ns};
    mfm::append_field(written.code, {0xa1, 0xfe, 0x12});
    mfm::append_repeated(written.code, 0, 2);
    const auto read = [&](duration deadline) {
        field_reader reader(3, 0ns, deadline);
        for (const duration pulse : pulses_of(written)) {
            reader.pulse(pulse);
        }
        return reader.result().value_or(field{});
    };
    EXPECT_EQ(to_hex(read(1us + 13 * 1600ns).data), "a1 fe 12");
    EXPECT_EQ(read(1ms).end, 1us + 15 * 1600ns);
    EXPECT_EQ(to_hex(read(1us + 12 * 1600ns).data), "");
}

}  // namespace
}  // namespace platter::test
