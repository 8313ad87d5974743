#include <platter/media/detail/surfaces.h>
#include <platter/media/medium.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

#include <random>
#include <sys/resource.h>

namespace platter::test {
namespace {

using namespace platter::media;

class DamagedImage : public testing::Test {
protected:
    /// What follows the file's name in the message.
    std::string complaint(const std::string& name, const bytes& content) const {
        const path file = folder.write(name, content);
        const std::string message = refusal([&] { inspect_image(file); });
        const std::string start = file.string() + ": ";
        return message.rfind(start, 0) == 0 ? message.substr(start.size()) : "no name: " + message;
    }

    static long peak_megabytes() {
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        return usage.ru_maxrss / 1024;
    }

    /// A file is refused with an offset, or else everything can be done with it.
    bool is_usable(const std::string& name, const bytes& content) const {
        const std::string message = complaint(name, content);
        if (message != "no name: (accepted)") {
            EXPECT_THAT(message, StartsWith("offset "));
            return false;
        }
        medium disks = medium::load(folder / name, inspect_image(folder / name).size);
        std::vector<detail::arc> angles;
        disks.internals().read({}).transitions(0, 16'666'667, 0, angles);
        EXPECT_TRUE(std::is_sorted(angles.begin(), angles.end()));
        return true;
    }

    void mutate(unsigned rounds) const {
        std::mt19937 random(1);
        const auto below = [&](std::size_t limit) { return random() % limit; };
        const std::string sector =
            plain_track{0, 0, bytes(512), 0, 512, {0}}.cells().substr(0, 9600);
        const bytes whole_emu = build_emu(1, {sector, sector});
        const bytes whole_tran = build_tran(2, 1, {{0, 0, intervals_of(sector)}});
        unsigned usable = 0;
        for (unsigned round = 0; round < rounds; ++round) {
            const bool is_tran = round % 2 != 0;
            bytes file = is_tran ? whole_tran : whole_emu;
            for (std::size_t edits = 1 + below(3); edits > 0; --edits) {
                const std::size_t at = below(below(2) == 0 ? 64 : file.size() - 20);
                const auto word = static_cast<std::uint32_t>(random());
                file = with_word(file, at, word >> below(32));
            }
            if (is_tran && below(4) != 0) {
                // Fresh checksums let the damage reach the code behind them.
                file_builder sealed{{file.begin(), file.begin() + 46}};
                sealed.checksum_from(0);
                sealed.data.insert(sealed.data.end(), file.begin() + 50, file.end() - 20);
                sealed.checksum_from(50);
                sealed.words({-1, -1, 0, 0xa53ea533});
                file = sealed.data;
            }
            SCOPED_TRACE(round);
            usable += is_usable(is_tran ? "a.tran" : "a.emu", file) ? 1 : 0;
        }
        EXPECT_GT(usable, rounds / 20);
        EXPECT_LT(usable, rounds / 2);
    }

    scratch_folder folder;
    /// Its records start at 50, 70 and 90.
    bytes emu = build_emu(1, {std::string(64, '0'), std::string(64, '0')});
    /// Its records start at 50 and 69.
    bytes tran = build_tran(1, 1, {{0, 0, {40, 60, 80}}});
};

using FullDamagedImage = DamagedImage;

TEST_F(DamagedImage, CutAnywhereNamesAnOffsetAndItsEnd) {
    for (const auto& [name, whole, tracks_end] :
         {std::tuple{"a.emu", emu, 90U}, std::tuple{"a.tran", tran, 69U}}) {
        EXPECT_THAT(inspect_image(folder.write(name, whole)).warnings, IsEmpty());
        for (bytes cut = whole; !cut.empty();) {
            cut.pop_back();
            if (cut.size() >= tracks_end) {
                EXPECT_THAT(inspect_image(folder.write(name, cut)).warnings,
                            ElementsAre(HasSubstr("has no end marker")));
                continue;
            }
            EXPECT_THAT(complaint(name, cut),
                        AllOf(StartsWith("offset "),
                              HasSubstr("ends at offset " + std::to_string(cut.size()))));
        }
    }
}

TEST_F(DamagedImage, AnEmuNamesItsWrongWord) {
    struct edit {
        std::size_t offset;
        std::uint32_t value;
        const char* message;
    };
    for (const auto& [offset, value, message] : std::initializer_list<edit>{
             {0, 0, "offset 0: this is not a track image"},
             {8, 0x01020200, "offset 8: version 01020200 is of another kind than .emu"},
             {8, 0x02030000, "offset 8: major version 3 is newer"},
             {12, 49, "offset 12: the first track is said to be at 49"},
             {12, ~0U, "offset 12: the first track is said to be at 4294967295"},
             {16, 0xffff'fffc, "offset 16: the size of a track is 4294967292"},
             {16, 6, "offset 16: the size of a track is not a multiple of 4"},
             {16, 20'836, "offset 62: cylinder 0, head 0 needs 20836 bytes"},
             {20, 16, "offset 20: the size of a track header is 16, but must be 12"},
             {24, 0, "offset 24: the number of cylinders is 0"},
             {24, 1, "offset 70: expected the end marker, but found cylinder 1, head 0"},
             {24, 4096, "offset 90: expected cylinder 2, head 0, but found cylinder -1"},
             {28, 17, "offset 28: the number of heads is 17"},
             {32, 0, "offset 32: the cell rate is 0"},
             {36, ~0U, "offset 36: the length of the command line is 4294967295"},
             {41, 1000, "offset 45: the note needs 1000 bytes"},
             {46, ~0U, "offset 46: the time from index"},
             {70, 0, "offset 70: expected cylinder 1, head 0, but found no marker"}}) {
        EXPECT_THAT(complaint("a.emu", with_word(emu, offset, value)), StartsWith(message));
    }
    emu.resize(emu.size() + 3);
    EXPECT_EQ(complaint("a.emu", emu), "offset 102: 3 bytes follow the end marker");
}

TEST_F(DamagedImage, ATranNamesItsFault) {
    const auto about = [&](const bytes& file) { return complaint("a.tran", file); };
    EXPECT_THAT(about(emu), StartsWith("offset 8: version 02020200 is of another kind"));
    EXPECT_THAT(about(with_word(tran, 28, 0)), StartsWith("offset 28: the tick rate is 0"));
    EXPECT_THAT(about(with_word(tran, 20, 2)), StartsWith("offset 46: the checksum of the header"));
    EXPECT_THAT(about(with_word(tran, 50, 1)), StartsWith("offset 50: cylinder 1, head 0 is out"));
    EXPECT_THAT(about(with_word(tran, 58, ~0U)), StartsWith("offset 62: cylinder 0, head 0 needs"));
    EXPECT_THAT(about(with_word(tran, 62, 0)), StartsWith("offset 65: the checksum of cylinder 0"));
    EXPECT_THAT(about(with_word(tran, 81, 0)), StartsWith("offset 81: the checksum of the end"));
    EXPECT_EQ(about(build_tran(1, 1, {{0, 0, {0xff'ffff, 0xff'ffff}}})),
              "offset 66: the track lasts longer than the limit of 100 ms");
    file_builder unfinished{{tran.begin(), tran.begin() + 64}};
    unfinished.number(254, 1);
    unfinished.checksum_from(50);
    EXPECT_EQ(about(unfinished.data), "offset 64: the track ends inside a long interval");
}

TEST_F(DamagedImage, AnOversizedFileIsRefusedUnread) {
    const long before = peak_megabytes();
    for (const auto& [name, message] : {std::pair{"a.emu", "a.emu: offset 2147483648: "},
                                        std::pair{"a.img", "a.img: offset 10653696: "}}) {
        const path file = folder.write(name, "");
        std::filesystem::resize_file(file, std::uintmax_t{100} << 30);
        EXPECT_THAT(refusal([&] { inspect_image(file, for_drive(306, 4)); }), HasSubstr(message));
    }
    EXPECT_LT(peak_megabytes() - before, 50);
}

TEST_F(DamagedImage, TheLargestHeaderOverOneTrackTakesLittleMemory) {
    const std::string track = plain_track{0, 0, bytes(track_data_bytes)}.cells();
    const path file = folder.write("a.tran", build_tran(4096, 16, {{0, 0, intervals_of(track)}}));
    const long before = peak_megabytes();
    EXPECT_EQ(inspect_image(file).defects.size(), 4096 * 16 - 1);
    // Its sectors would take 544 MB.
    EXPECT_LT(peak_megabytes() - before, 200);
}

TEST_F(DamagedImage, RandomChangesAreRefusedOrHarmless) {
    const long before = peak_megabytes();
    mutate(300);
    EXPECT_LT(peak_megabytes() - before, 400);
}

TEST_F(FullDamagedImage, RandomChangesAreRefusedOrHarmless) {
    mutate(30'000);
}

}  // namespace
}  // namespace platter::test
