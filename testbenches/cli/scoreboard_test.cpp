#include <platter/suites/detail/random/scoreboard.h>

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using detail::traffic::scoreboard;

class Scoreboard : public testing::Test {
protected:
    static constexpr std::uint32_t lba = 9;

    void write(std::uint32_t version, bool good = true) {
        board_.end_write(board_.begin_write(version, {lba, 1}), {lba, 1}, good);
    }
    bytes version(std::uint32_t number) const { return board_.content(number, {lba, 1}); }
    /// What it has against a read that begins now.
    std::string complaint(const bytes& data) {
        const scoreboard::ticket read = board_.begin_read();
        const auto wrong = board_.check(read, lba, data.data());
        board_.end_read(read);
        return wrong.value_or("");
    }

    scoreboard board_{512};
};

TEST_F(Scoreboard, NamesOneWrongBitInAnyByte) {
    write(1);
    EXPECT_EQ(complaint(version(1)), "");
    for (std::size_t place = 0; place < 512; ++place) {
        bytes data = version(1);
        data[place] ^= static_cast<std::uint8_t>(1 << place % 8);
        EXPECT_THAT(
            complaint(data),
            testing::AllOf(testing::StartsWith("byte " + std::to_string(place) + " of block 9 is"),
                           testing::EndsWith("was written; 1 of its 512 bytes is wrong")));
    }
}

TEST_F(Scoreboard, RefusesStaleDataAndAnotherBlocks) {
    write(1);
    write(2);
    EXPECT_NE(complaint(version(1)), "");
    EXPECT_NE(complaint(board_.content(2, {lba + 1, 1})), "");
}

TEST_F(Scoreboard, HoldsAnUnwrittenBlockToItsFirstRead) {
    EXPECT_EQ(complaint(bytes(512, 0x6c)), "");
    EXPECT_EQ(complaint(bytes(512, 0x6c)), "");
    EXPECT_THAT(complaint(bytes(512)), testing::HasSubstr("is 00h, but 6Ch was read before"));
}

TEST_F(Scoreboard, LetsAReadSeeEitherSideOfAWriteThatItOverlaps) {
    write(1);
    const scoreboard::ticket read = board_.begin_read();
    write(2);
    write(3);
    for (const std::uint32_t number : {1, 2, 3}) {
        EXPECT_EQ(board_.check(read, lba, version(number).data()), std::nullopt) << number;
    }
    EXPECT_NE(complaint(version(2)), "");
}

TEST_F(Scoreboard, LetsAFailedWriteLeaveAMixtureUntilTheNextGoodOne) {
    write(1);
    write(2, false);
    bytes mixed = version(1);
    std::copy_n(version(2).begin(), 100, mixed.begin());
    EXPECT_EQ(complaint(mixed), "");
    EXPECT_TRUE(board_.written(8).empty());
    bytes wrong = mixed;
    wrong[0] = 0xff;
    EXPECT_NE(complaint(wrong), "");
    write(3);
    EXPECT_NE(complaint(mixed), "");
    EXPECT_EQ(board_.written(8).size(), 1);
}

}  // namespace
}  // namespace platter::test
