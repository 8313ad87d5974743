#include <platter/media/medium.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

#include <numeric>

namespace platter::test {
namespace {

using namespace platter::media;

class RawImage : public testing::Test {
protected:
    /// Saves these tracks, of one head, as out.img.
    std::vector<std::string> losses_of(const std::vector<std::string>& tracks) const {
        return convert_image(folder.write("in.emu", build_emu(1, tracks)), folder / "out.img");
    }

    scratch_folder folder;
    bytes data = random_bytes(track_data_bytes);
    bytes zeros = bytes(track_data_bytes);
};

TEST_F(RawImage, ReadsAsZerosPastItsEnd) {
    for (const std::size_t size : {0, 700, 8704}) {
        bytes content = random_bytes(size);
        const medium disks = medium::load(folder.write("a.img", content), {2, 1});
        EXPECT_THAT(disks.save(folder / "b.img"), IsEmpty());
        content.resize(2 * track_data_bytes);
        EXPECT_EQ(folder.data("b.img"), content);
    }
}

TEST_F(RawImage, SurvivesEveryShippedFormatAndSaysThatItsInterleaveIsLost) {
    for (const sector_layout& layout :
         {sector_layout{"shugart-1610-3", 512, 3}, sector_layout{"shugart-1610-3", 256, 31},
          sector_layout{"western-digital", 512, 2}, sector_layout{"dec", 512, 16}}) {
        const bytes disk = random_bytes(2 * (layout.sector_bytes == 512 ? 8704 : 8192));
        convert_image(folder.write("a.img", disk), folder / "b.emu",
                      {geometry{1, 2}, layout.format, layout.sector_bytes, layout.interleave});
        const image_info info = inspect_image(folder / "b.emu");
        EXPECT_EQ(info.format, layout.format);
        EXPECT_EQ(info.sector_bytes, layout.sector_bytes);
        EXPECT_EQ(info.interleave, layout.interleave);
        EXPECT_THAT(convert_image(folder / "b.emu", folder / "c.img"),
                    ElementsAre(HasSubstr("interleave of " + std::to_string(layout.interleave))));
        EXPECT_EQ(folder.data("c.img"), disk);
    }
}

TEST_F(RawImage, GetsAReplacedTracksDataAtItsLogicalPlace) {
    EXPECT_THAT(
        losses_of({plain_track{2, 0, {}, bad_flag | alternate_flag}.cells(),
                   plain_track{1, 0, {}, bad_flag}.cells(),
                   plain_track{0, 0, data, alternate_flag}.cells()}),
        ElementsAre(
            "a raw image cannot hold 1 bad track (cylinder 1, head 0): saved as zeros",
            "a raw image cannot hold 1 replaced track (cylinder 0, head 0): saved with the data "
            "from the alternate",
            "a raw image cannot hold 1 alternate track (cylinder 2, head 0): saved as zeros"));
    data.resize(3 * track_data_bytes);
    EXPECT_EQ(folder.data("out.img"), data);
}

TEST_F(RawImage, DoesNotFollowAnAlternateThatIsNone) {
    losses_of({plain_track{1, 0, {}, bad_flag | alternate_flag}.cells(),
               plain_track{1, 0, data}.cells(),
               plain_track{999, 0, {}, bad_flag | alternate_flag}.cells()});
    EXPECT_THAT(defects_of(inspect_image(folder / "in.emu")),
                ElementsAre(HasSubstr("replaced by cylinder 1, head 0, which is not its alternate"),
                            HasSubstr("replaced by cylinder 999, head 0, which is not")));
    EXPECT_EQ(track_of(folder.data("out.img"), 0), zeros);
}

TEST_F(RawImage, SaysWhatBecameOfEachDamagedSector) {
    std::string track = plain_track{0, 0, data}.cells();
    const auto invert = [&](std::size_t cell) { track[cell] ^= 1; };
    const auto byte_cell = [](unsigned slot, unsigned byte) {
        return plain_track::data_cell(slot) + 16 * (2 + byte) + 1;
    };
    invert(byte_cell(1, 100));
    invert(byte_cell(2, 100));
    invert(byte_cell(2, 200));
    invert(plain_track::id_cell(3) + 16 * 2 + 1);
    invert(plain_track::data_cell(4) + 10);
    invert(plain_track::id_cell(5) + 10);
    EXPECT_THAT(losses_of({track}),
                ElementsAre(HasSubstr("3 missing sectors (first at cylinder 0, head 0, sector 3)"),
                            HasSubstr("1 correctable error (cylinder 0, head 0, sector 1)"),
                            HasSubstr("1 uncorrectable error (cylinder 0, head 0, sector 2)")));
    data[2 * 512 + 100] ^= 0x80;
    data[2 * 512 + 200] ^= 0x80;
    std::fill_n(&data[3 * 512], 3 * 512, 0);
    EXPECT_EQ(folder.data("out.img"), data);
    EXPECT_EQ(inspect_image(folder / "in.emu").good_sectors, 12);
}

TEST_F(RawImage, SaysThatMisnumberedTracksAndSectorsAreLost) {
    plain_track track{7, 0, random_bytes(18 * 512)};
    track.order.back() = 17;
    std::vector<std::string> tracks{track.cells()};
    for (unsigned cylinder = 1; cylinder < 12; ++cylinder) {
        tracks.push_back(plain_track{cylinder, 0, data}.cells());
    }
    EXPECT_THAT(losses_of(tracks),
                ElementsAre(HasSubstr("1 misnumbered track"), HasSubstr("1 missing sector"),
                            HasSubstr("1 stray sector (cylinder 0, head 0, sector 17): left out")));
}

TEST_F(RawImage, IsNotMadeOfSectorsWhoseNumbersDoNotFitTheFormat) {
    for (const auto& [first, count, numbers] :
         {std::tuple{1U, 17U, "1 to 17"}, {0U, 16U, "0 to 15"}, {1U, 16U, "1 to 16"}}) {
        plain_track track{0, 0, random_bytes(18 * 512)};
        track.order.resize(count);
        std::iota(track.order.begin(), track.order.end(), first);
        std::vector<std::string> tracks{track.cells()};
        track.cylinder = 1;
        tracks.push_back(track.cells());
        const auto says_so = HasSubstr(std::string("numbered ") + numbers +
                                       ", which does not fit the shugart-1610-3 format's 0 to 16");
        EXPECT_THAT(refusal([&] { losses_of(tracks); }), says_so);
        EXPECT_FALSE(exists(folder / "out.img"));
        EXPECT_THAT(inspect_image(folder / "in.emu").misfit, says_so);
        EXPECT_THAT(convert_image(folder / "in.emu", folder / "out.emu"), ElementsAre(says_so));
        EXPECT_EQ(folder.data("out.emu"), folder.data("in.emu"));
        // A run's work is not thrown away.
        EXPECT_THAT(medium::load(folder / "in.emu", {2, 1}).save(folder / "run.img").at(0),
                    says_so);
    }
}

TEST_F(RawImage, IsNotMadeOfIdsAlone) {
    EXPECT_THAT(refusal([&] { losses_of({plain_track{}.cells()}); }),
                HasSubstr("in.emu: no sector can be read"));
    EXPECT_EQ(inspect_image(folder / "in.emu").format, "");
}

TEST_F(RawImage, SavesUnderAnyNameThatItLoadsUnder) {
    for (const char* name : {"a.hda", "a.DSK", "a.raw", "a.bin", "a.vhd", "a.hdf", "disk"}) {
        EXPECT_THAT(medium::load(folder.write(name, data), {1, 1}).save(folder / name), IsEmpty());
        EXPECT_EQ(folder.data(name), data) << name;
    }
    for (const char* name : {"a.chd", "a.qcow2", "a.img.xz", "a.tran.gz"}) {
        EXPECT_THAT(refusal([&] {
                        medium::formatted({1, 1}).save(folder / name);
                    }),
                    HasSubstr("an image cannot be saved as"));
    }
}

TEST_F(RawImage, OfABlankMediumIsZeros) {
    EXPECT_THAT(medium::formatted({1, 1}).save(folder / "a.img"), IsEmpty());
    EXPECT_THAT(medium::blank({1, 1}).save(folder / "b.img"),
                ElementsAre(HasSubstr("1 unformatted track")));
    EXPECT_EQ(folder.data("a.img"), zeros);
    EXPECT_EQ(folder.data("b.img"), zeros);
}

TEST_F(RawImage, IsRefusedWithOptionsThatCannotHoldAndNothingIsWritten) {
    const path in = folder.write("a.img", data);
    const path out = folder.write("b.emu", "old");
    const auto with = [&](const image_options& options) {
        return refusal([&] { convert_image(in, out, options); });
    };
    const geometry one{1, 1};
    EXPECT_THAT(with({}), HasSubstr("a.img: a raw image does not say its geometry"));
    EXPECT_THAT(with({one, {}, 256, {}}), HasSubstr("a.img: offset 8192: the image goes on"));
    EXPECT_THAT(with({one, {}, 1024, {}}), HasSubstr("512 or 256 bytes, not 1024"));
    EXPECT_THAT(with({one, {}, {}, 17}), HasSubstr("interleave 17 is too large"));
    EXPECT_THAT(with({one, "dex", {}, {}}), HasSubstr("did you mean \"dec\"?"));
    EXPECT_THAT(with(for_drive(2049, 1)), HasSubstr("cannot name 2049 cylinders"));
    EXPECT_THAT(with(for_drive(1, 0)), HasSubstr("cannot have 0 heads"));
    EXPECT_EQ(folder.text("b.emu"), "old");
    EXPECT_THAT(refusal([&] { convert_image(in, folder / "c.tran", for_drive(1, 1)); }),
                HasSubstr("c.tran: an image cannot be saved as .tran"));
    EXPECT_THAT(refusal([&] { convert_image(in, folder / "./a.img", for_drive(1, 1)); }),
                HasSubstr("this is an input of this command too"));
}

TEST(Medium, RefusesAnImpossibleDriveOrLayoutAtOnce) {
    EXPECT_THAT(refusal([] { medium::blank({1, 1, 0}); }), HasSubstr("cannot have 0 rpm"));
    EXPECT_THAT(refusal([] { medium::blank({1, 1}, {"dec", 256, 1}); }), HasSubstr("not 256"));
}

}  // namespace
}  // namespace platter::test
