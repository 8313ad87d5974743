// Capacities, factory defects and raw images: CDC 77711078 §5.0 and §8.1.
#include <platter/base/error.h>
#include <platter/wren/detail/bit_surfaces.h>
#include <platter/wren/drive.h>

#include "support/scenario_runs.h"

#include <gmock/gmock.h>

#include <set>

namespace platter::test {
namespace {

/// Two primary cylinders, one spare and the log.
constexpr wren::geometry tiny_wren{4, 2, 3};

template <class Action>
void expect_wren_refusal(Action action, const std::string& cause) {
    EXPECT_THAT(action, testing::ThrowsMessage<input_error>(testing::HasSubstr(cause)));
}

TEST(WrenMedium, BothModelsHaveTheManualsCapacity) {
    for (const auto& [name, capacity] :
         {std::pair{"wren-9415-19", 19'202'400U}, std::pair{"WREN-9415-32", 32'004'000U}}) {
        const wren::geometry size = wren::load_drive(name).size;
        EXPECT_EQ(size.cylinders, 657U);
        EXPECT_EQ(size.primary_cylinders * size.heads * wren::track_bytes, capacity);
    }
    EXPECT_EQ(wren::geometry{}.blocks(wren::sector_format::of(512)), 53'975U);
    EXPECT_EQ(wren::sector_format::of(512).pitch(), 592U);
    EXPECT_EQ(wren::sector_format::of(256).pitch(), 315U);
}

TEST(WrenMedium, FactoryDefectsKeepTheManualsLimits) {
    wren::medium disks = wren::medium::blank({});
    expect_wren_refusal([&] { disks.add_factory_defect({{0, 0}}); }, "from 1 to 655");
    expect_wren_refusal([&] { disks.add_factory_defect({{656, 0}}); }, "from 1 to 655");
    expect_wren_refusal([&] { disks.add_factory_defect({{1, 5}}); }, "heads are 0 to 4");
    expect_wren_refusal([&] { disks.add_factory_defect({{1, 0}, 59}); }, "bytes 60 to 10079");
    expect_wren_refusal([&] { disks.add_factory_defect({{1, 0}, 10'079, 9}); }, "bytes 60 to");
    for (unsigned cylinder = 1; cylinder <= 22; ++cylinder) {
        disks.add_factory_defect({{cylinder, 0}});
    }
    expect_wren_refusal([&] { disks.add_factory_defect({{23, 0}}); }, "at most 22 tracks");
    disks.add_factory_defects(41, 7);
    expect_wren_refusal([&] { disks.add_factory_defects(1, 7); }, "at most 63 defects");
}

TEST(WrenMedium, FourSparesOfEachSurfaceStayFreeOfErrors) {
    wren::medium disks = wren::medium::blank({});
    for (unsigned cylinder = 635; cylinder < 652; ++cylinder) {
        disks.add_factory_defect({{cylinder, 0}});
    }
    expect_wren_refusal([&] { disks.add_factory_defect({{655, 0}}); }, "4 spare tracks");
    disks.add_factory_defect({{655, 1}});
    disks.add_factory_defect({{651, 0}, 100});
    disks.add_factory_defect({{634, 0}});
}

TEST(WrenMedium, ASaveCountsTheSectorsThatASpliceHasSpoilt) {
    const scratch_folder folder;
    wren::medium disks = wren::medium::formatted(tiny_wren);
    // In bits from index: the address's PLO sync begins at 99, and the data field ends at 4,475.
    for (const auto& [head, splice] : {std::pair{0U, 96}, {0U, 4475}, {1U, 97}, {2U, 4474}}) {
        disks.internals().alter({0, head}).add_splice(splice);
    }
    EXPECT_THAT(disks.save(folder / "spliced.img"),
                testing::ElementsAre("2 sectors had a write splice within a field, and went in as "
                                     "recorded; the first is at block 17"));
}

TEST(WrenMedium, SeededDefectsFollowTheSeedAndAreOf11BitsAtMost) {
    const auto places = [](std::uint64_t seed) {
        wren::medium disks = wren::medium::blank({657, 635, 3});
        disks.add_factory_defects(63, seed);
        std::set<std::array<unsigned, 3>> found;
        for (const wren::defect& spot : disks.internals().factory_defects()) {
            EXPECT_LE(spot.bits, 11U);
            found.insert({spot.track.cylinder, spot.track.head, spot.byte});
        }
        return found;
    };
    EXPECT_EQ(places(1).size(), 63U);
    EXPECT_EQ(places(1), places(1));
    EXPECT_NE(places(1), places(2));
}

TEST(WrenMedium, ARawImageLoadsAndSavesAtEitherSectorSizeAndAnyInterleave) {
    const scratch_folder folder;
    bytes image = random_bytes(30'001);
    folder.write("in.img", image);
    for (const auto& [sector_bytes, blocks] : {std::pair{512U, 102U}, std::pair{256U, 192U}}) {
        const wren::medium disks = wren::medium::load(folder / "in.img", tiny_wren,
                                                      wren::sector_format::of(sector_bytes), 3);
        EXPECT_THAT(disks.save(folder / "out.img"), testing::IsEmpty());
        image.resize(sector_bytes * blocks);
        EXPECT_EQ(folder.data("out.img"), image);
    }
}

TEST(WrenMedium, SaysWhatARawImageCannotHold) {
    const scratch_folder folder;
    EXPECT_THAT(wren::medium::blank(tiny_wren).save(folder / "blank.img"),
                testing::ElementsAre(
                    "102 sectors could not be found, and read as zeros; the first is at block 0"));
    wren::medium disks = wren::medium::formatted(tiny_wren);
    disks.internals().alter({0, 1}).invert(8 * 100);
    EXPECT_THAT(disks.save(folder / "damaged.img"),
                testing::ElementsAre(
                    "1 sector failed the CRC, and went in as recorded; the first is at block 17"));
}

TEST(WrenMedium, RefusesWhatItCannotUse) {
    const scratch_folder folder;
    folder.write("big.img", bytes(102 * 512 + 1));
    folder.write("cells.emu", bytes(100));
    expect_wren_refusal([&] { wren::medium::load(folder / "big.img", tiny_wren); },
                        "holds only 52224");
    expect_wren_refusal([&] { wren::medium::load(folder / "cells.emu", tiny_wren); },
                        "a raw image");
    expect_wren_refusal([&] { wren::medium::blank(tiny_wren).save(folder / "a.emu"); },
                        "a raw image");
    expect_wren_refusal([] { wren::medium::formatted(tiny_wren, {}, 17); }, "interleave 17");
    expect_wren_refusal([] { wren::medium::blank(tiny_wren, {512, 18}); }, "do not make a track");
    expect_wren_refusal([] { wren::sector_format::of(1024); }, "256 or 512");
    expect_wren_refusal([] { wren::load_drive("st412"); }, "interface");
    const std::string own = write_drive(folder, "wren-9415-19", {{"primary_cylinders", 657}});
    expect_wren_refusal([&] { wren::load_drive(own, folder.root()); }, "primary_cylinders");
}

}  // namespace
}  // namespace platter::test
