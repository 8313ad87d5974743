#include <platter/media/detail/image_files.h>
#include <platter/media/medium.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

namespace platter::test {
namespace {

using namespace platter::detail;
using namespace platter::media;

class TrackImage : public testing::Test {
protected:
    TrackImage() {
        for (unsigned index = 0; index < 4; ++index) {
            tracks.push_back(plain_track{index / 2, index % 2, track_of(disk, index)}.cells());
        }
    }

    /// In the form that Gesswein's ext2emu writes.
    emu_labels ours{
        "--format SHUGART_1610 --sectors 17,0 --heads 2 --cylinders 2 --header_crc "
        "0xffff,0x1021,16,0 --data_crc 0xffffffff,0x10183031,32,8 --sector_length 512"};
    scratch_folder folder;
    bytes disk = random_bytes(4 * track_data_bytes);
    std::vector<std::string> tracks;
};

TEST_F(TrackImage, AnEmuIsWrittenByteForByte) {
    EXPECT_THAT(convert_image(folder.write("a.img", disk), folder / "b.EMU", for_drive(2, 2)),
                IsEmpty());
    EXPECT_TRUE(folder.data("b.EMU") == build_emu(2, tracks, ours));
    EXPECT_EQ(folder.data("b.EMU").size(), 50 + ours.command_line.size() + 4 * (12 + 20'836) + 12);
}

TEST_F(TrackImage, AnEmuIsReadFromItsFirstTracksOffset) {
    const path file = folder.write("a.emu", build_emu(2, tracks, {"", "from\x1b a PC", 0, 7}));
    const image_info info = inspect_image(file);
    EXPECT_EQ(info.kind, "emu");
    EXPECT_EQ(info.note, "from\\x1b a PC");
    EXPECT_EQ(info.size.cylinders, 2);
    EXPECT_EQ(info.size.heads, 2);
    EXPECT_EQ(info.format, "shugart-1610-3");
    EXPECT_EQ(info.sector_bytes, 512);
    EXPECT_EQ(info.sectors_per_track, 17);
    EXPECT_EQ(info.interleave, 1);
    EXPECT_EQ(info.good_sectors, 68);
    EXPECT_THAT(defects_of(info), IsEmpty());
    EXPECT_THAT(convert_image(file, folder / "b.img"), IsEmpty());
    EXPECT_EQ(folder.data("b.img"), disk);
}

TEST_F(TrackImage, AnEmuOfVersion21HasNoStartTime) {
    bytes file = with_word(with_word(build_emu(2, tracks), 8, 0x02020100), 12, 46);
    file.erase(file.begin() + 46, file.begin() + 50);
    convert_image(folder.write("old.emu", file), folder / "new.emu");
    EXPECT_TRUE(folder.data("new.emu") == build_emu(2, tracks, ours));
}

TEST_F(TrackImage, Version1HasFewerLabels) {
    bytes emu = with_word(with_word(build_emu(2, tracks), 8, 0x02010100), 12, 36);
    emu.erase(emu.begin() + 36, emu.begin() + 50);
    EXPECT_EQ(inspect_image(folder.write("old.emu", emu)).good_sectors, 68);

    const bytes newer = build_tran(1, 1, {{0, 0, intervals_of(tracks[0])}});
    file_builder tran;
    tran.words({0x01010100, 41, 12, 1, 1, 200'000'000});
    tran.label("");
    tran.checksum_from(0);
    tran.data.insert(tran.data.end(), newer.begin() + 50, newer.end());
    EXPECT_EQ(inspect_image(folder.write("old.tran", tran.data)).good_sectors, 17);
}

TEST_F(TrackImage, ATranThatWasCutShortGivesItsWholeTracksAndAWarning) {
    bytes file =
        build_tran(2, 2, {{0, 0, intervals_of(tracks[0])}, {0, 1, intervals_of(tracks[1])}});
    file.resize(file.size() - 1000);
    EXPECT_THAT(convert_image(folder.write("a.tran", file), folder / "b.img"),
                ElementsAre(HasSubstr("no end marker, as if it was cut short; it holds 1 of 4"),
                            HasSubstr("3 unformatted tracks")));
    EXPECT_EQ(track_of(folder.data("b.img"), 0), track_of(disk, 0));
}

TEST_F(TrackImage, AnEmuLosesOptionsThatItsTracksContradict) {
    convert_image(folder.write("a.emu", build_emu(2, tracks, {"--sector_length 256"})),
                  folder / "b.emu");
    EXPECT_TRUE(folder.data("b.emu") == build_emu(2, tracks, ours));
}

TEST_F(TrackImage, AnEmuSavedAgainIsTheSameFile) {
    const bytes file = build_emu(2, tracks, {"--heads 2", "a note", 5000});
    medium::load(folder.write("a.emu", file), {2, 2}).save(folder / "a.emu");
    EXPECT_TRUE(folder.data("a.emu") == file);
}

TEST_F(TrackImage, IsKnownByItsSignatureWhateverItsName) {
    EXPECT_EQ(inspect_image(folder.write("a.img", build_emu(2, tracks))).kind, "emu");
    EXPECT_EQ(inspect_image(folder.write("capture", build_tran(1, 1, {}))).kind, "tran");
}

TEST_F(TrackImage, IsBlankPastItsEndOnALargerDrive) {
    const medium disks = medium::load(folder.write("a.emu", build_emu(2, tracks)), {3, 3});
    EXPECT_THAT(disks.save(folder / "b.img"),
                ElementsAre("a raw image cannot hold 5 unformatted tracks (first at cylinder 0, "
                            "head 2): saved as zeros"));
    EXPECT_EQ(track_of(folder.data("b.img"), 3), track_of(disk, 2));
    EXPECT_EQ(track_of(folder.data("b.img"), 8), bytes(track_data_bytes));
}

TEST_F(TrackImage, MustFitItsDrive) {
    const path file = folder.write("a.emu", build_emu(2, tracks));
    EXPECT_THAT(refusal([&] {
                    medium::load(file, {1, 2});
                }),
                HasSubstr("a.emu: offset 24: the image has 2 cylinders and 2 heads"));
}

TEST_F(TrackImage, ATranIsReadInAnyOrder) {
    std::vector<tran_record> records{{1, 1, intervals_of(tracks[0])}};
    for (int index = 3; index >= 0; --index) {
        records.push_back({index / 2, index % 2, intervals_of(tracks[index])});
    }
    const path file = folder.write("a.tran", build_tran(2, 2, records));
    EXPECT_THAT(convert_image(file, folder / "b.img"), IsEmpty());
    EXPECT_EQ(folder.data("b.img"), disk);
    EXPECT_THAT(convert_image(file, folder / "b.emu"), IsEmpty());
    EXPECT_TRUE(folder.data("b.emu") == build_emu(2, tracks, ours));
}

TEST_F(TrackImage, ATranHasThreeSizesOfInterval) {
    const path file =
        folder.write("a.tran", build_tran(1, 1, {{0, 0, {253, 254, 65'535, 70'000}}}));
    std::vector<arc> angles;
    open_track_image(file)->lay({}, 16'666'667).transitions(0, 16'666'667, 0, angles);
    EXPECT_THAT(angles, ElementsAre(5 * 253, 5 * 507, 5 * 66'042, 5 * 136'042));
}

TEST_F(TrackImage, ATranMayLackTracks) {
    const path file = folder.write("a.tran", build_tran(1, 2, {{0, 1, intervals_of(tracks[1])}}));
    EXPECT_THAT(defects_of(inspect_image(file)),
                ElementsAre("cylinder 0, head 0: no ID can be read"));
}

TEST_F(TrackImage, WithNoSectorsIsNotMadeIntoZeros) {
    const path file = folder.write("a.emu", build_emu(1, {plain_mfm{}.fill(100, 0x4e).text}));
    EXPECT_EQ(inspect_image(file).format, "");
    EXPECT_THAT(refusal([&] { convert_image(file, folder / "b.img"); }),
                HasSubstr("a.emu: no sector can be read"));
    EXPECT_FALSE(std::filesystem::exists(folder / "b.img"));
}

}  // namespace
}  // namespace platter::test
