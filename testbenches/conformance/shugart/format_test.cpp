// Shugart ES 030467-0: formatting, and bad and alternate tracks.
#include "bench.h"

namespace platter::test {
namespace {

media::medium blank_medium(const media::geometry& size) {
    return media::medium::blank(size);
}

TEST_P(Shugart, FormatsTheWholeUnitOfItsParameters) {
    make_medium = blank_medium;
    run([&] {
        set_parameters("00 02 02 00 80 00 40 08");
        good(cdb(0x04, 0, 3));
        EXPECT_EQ(sense(), "00 00 00 44");
        EXPECT_EQ(read(0), bytes(512, 0x6c));
        EXPECT_EQ(read(4 * track - 1), bytes(512, 0x6c));
        set_parameters("00 03 02 00 80 00 40 08");
        EXPECT_EQ(outcome(cdb(0x08, 4 * track, 1, no_retry)), "92 00 00 44");
    });
}

TEST_P(Shugart, FormatsOneTrackFromAnyOfItsBlocks) {
    run([&] {
        good(cdb(0x06, track + 9, 1));
        EXPECT_EQ(sense(), "00 00 00 22");
        EXPECT_EQ(read(track - 1), bytes(512));
        EXPECT_EQ(read(track, track), bytes(track * 512, 0x6c));
        EXPECT_EQ(read(2 * track), bytes(512));
    });
}

TEST_P(Shugart, FormatsFromTheBufferWithBit5) {
    run([&] {
        const bytes pattern = random_bytes(512);
        good(cdb(0x0f), pattern);
        EXPECT_EQ(good(cdb(0x10)), pattern);
        good(cdb(0x06, 0, 1, from_buffer));
        EXPECT_EQ(read(16), pattern);
    });
}

TEST_P(Shugart, TakesThreeRevolutionsForATrackAtInterleave3) {
    run([&] {
        good(cdb(0x06, 0, 3));
        read(0);
        const duration rest = length_of(send(cdb(0x08, 1, 16)));
        EXPECT_GT(rest, 2.5 * 16667us);
        EXPECT_LT(rest, 3 * 16667us);
    });
}

TEST_P(Shugart, NeedsAnInterleaveBelowTheSectorCount) {
    run([&] {
        EXPECT_EQ(outcome(cdb(0x04, 0, 17)), "a2 00 00 00");
        EXPECT_EQ(outcome(cdb(0x06, track, 17)), "a2 00 00 11");
        EXPECT_EQ(outcome(cdb(0x06, track, 16)), "good");
        good(cdb(0x06, 0, 0));
        EXPECT_EQ(outcome(cdb(0x05, 0, 1)), "good");
    });
}

TEST_P(Shugart, ChecksTheIdsAndInterleaveOfATrackButNotItsData) {
    run([&] {
        good(cdb(0x06, track, 5));
        inject({medium_flaw::error_burst, track + 2, 0, 30});
        EXPECT_EQ(good(cdb(0x05, track + 4, 5)), bytes{});
        EXPECT_EQ(sense(), "00 00 00 22");
        EXPECT_EQ(outcome(cdb(0x05, track + 4, 4)), "9a 00 00 11");
        inject({medium_flaw::damaged_id, track + 16});
        const scsi::result damaged = send(cdb(0x05, track, 5));
        EXPECT_EQ(sense(), "9a 00 00 11");
        EXPECT_LT(length_of(damaged), 35ms) << "it must not be retried";
    });
}

TEST_P(Shugart, FindsABlankTrackOrOneOfAnotherSectorSizeMisformatted) {
    models = {"st412", "st225"};
    make_medium = [](const media::geometry& size) {
        return size.cylinders == 306 ? media::medium::blank(size)
                                     : media::medium::formatted(size, {"shugart-1610-3", 256, 1});
    };
    run([&] {
        EXPECT_EQ(outcome(cdb(0x05, 0, 1, 0, 0)), "9a 00 00 00");
        EXPECT_EQ(outcome(cdb(0x05, 0, 1, 0, 1)), "9a 20 00 00");
    });
}

TEST_P(Shugart, FitsATrackAt1Point4PercentFastAndNotAt3) {
    tolerated = {"st506.index_period"};
    run([&] {
        inject({drive_ailment::speed_error, 0, 1.4});
        good(cdb(0x06, 0, 1));
        EXPECT_EQ(read(0, track), bytes(track * 512, 0x6c));
        inject({drive_ailment::speed_error, 0, 3});
        EXPECT_EQ(outcome(cdb(0x06, 0, 1, no_retry)), "9a 00 00 00");
    });
}

TEST_P(Shugart, RefusesABadTrackUntilItIsFormattedAgain) {
    run([&] {
        good(cdb(0x07, track + 3, 1));
        host->reset_bus();
        EXPECT_EQ(send(cdb(0x08, track - 1, 3)).data_bytes, 512);
        EXPECT_EQ(sense(), "99 00 00 11");
        EXPECT_EQ(outcome(cdb(0x0a, track + 16, 1), bytes(512)), "99 00 00 21");
        good(cdb(0x06, track, 1));
        EXPECT_EQ(read(track), bytes(512, 0x6c));
    });
}

TEST_P(Shugart, FollowsAReplacedTrackToItsAlternate) {
    run([&] {
        good(cdb(0x0e, track + 5, 1), address(3 * cylinder + 2));
        const bytes data = random_bytes(20 * 512);
        write(track - 1, data);
        host->reset_bus();
        EXPECT_EQ(read(track - 1, 20), data);
        EXPECT_EQ(outcome(cdb(0x08, 3 * cylinder + 1, 1)), "9c 00 00 cd");
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 00");
    });
}

TEST_P(Shugart, AllowsOnlyOneLevelOfAlternates) {
    run([&] {
        EXPECT_EQ(outcome(cdb(0x0e, 1, 1), address(16)), "9f 00 00 00");
        good(cdb(0x0e, 0, 1), address(track));
        good(cdb(0x07, 3 * track, 1));
        EXPECT_EQ(outcome(cdb(0x0e, 2 * track, 1), address(track)), "9d 00 00 11");
        EXPECT_EQ(outcome(cdb(0x0e, 2 * track, 1), address(3 * track)), "9d 00 00 33");
        EXPECT_EQ(outcome(cdb(0x0e, 2 * track, 1), address(0)), "9d 00 00 00");
        EXPECT_EQ(outcome(cdb(0x0e, track, 1), address(2 * track)), "9c 00 00 11");
        EXPECT_EQ(outcome(cdb(0x0e, 2 * track, 1), address(10'404)), "a1 00 28 a4");
        EXPECT_EQ(read(2 * track), bytes(512));
    });
}

TEST_P(Shugart, NoticesAnAlternateThatWasFormattedOver) {
    run([&] {
        good(cdb(0x0e, 0, 1), address(track));
        good(cdb(0x06, track, 1));
        EXPECT_EQ(outcome(cdb(0x08, 4, 1, no_retry)), "9e 00 00 04");
    });
}

TEST_P(Shugart, AssignsNoAlternateFromTheWrongCylinder) {
    run([&] {
        inject({drive_ailment::wrong_cylinder, 1});
        EXPECT_EQ(outcome(cdb(0x0e, cylinder, 1, no_retry | fast_steps), address(3 * cylinder)),
                  "95 00 00 44");
        EXPECT_EQ(read(2 * cylinder), bytes(512));
        EXPECT_EQ(read(4 * cylinder), bytes(512));
    });
}

TEST_P(Shugart, RecoversFromLandingOnAnAlternateOrABadTrack) {
    run([&] {
        good(cdb(0x0e, 0, 1), address(2 * cylinder));
        good(cdb(0x07, 3 * cylinder, 1));
        good(cdb(0x01));
        inject({drive_ailment::wrong_cylinder, 1});
        EXPECT_EQ(read(cylinder), bytes(512));
        good(cdb(0x01));
        inject({drive_ailment::wrong_cylinder, 1});
        EXPECT_EQ(outcome(cdb(0x08, 0, 1, no_retry | fast_steps)), "95 00 00 00");
    });
}

TEST_P(Shugart, KeepsBadAndAlternateTracksThroughASave) {
    const scratch_folder folder;
    models = {folder / write_drive(folder, "st412", {{"cylinders", 3}})};
    const bytes data = random_bytes(512);
    run([&] {
        good(cdb(0x07, track, 1));
        good(cdb(0x0e, 2 * track, 1), address(2 * cylinder));
        write(2 * track + 1, data);
    });
    drives[0]->medium().save(folder / "disk.emu");
    const json steps = json::parse(R"([
        {"cdb": "08 00 00 11 01 80"}, {"cdb": "03 00 00 00 00 00", "expect": {"data_in": "99 00 00 11"}},
        {"cdb": "08 00 00 88 01 80"}, {"cdb": "03 00 00 00 00 00", "expect": {"data_in": "9c 00 00 88"}},
        {"read": {"lba": 35, "file": "back.bin"}}])");
    const json drive{{"model", models[0]}, {"image", "disk.emu"}, {"save", "disk.img"}};
    const run_outcome again =
        run_scenario(folder, {{"system", shugart_system(drive)}, {"steps", steps}}, "--level tlm");
    EXPECT_EQ(again.status, 0) << again.output;
    EXPECT_EQ(folder.data("back.bin"), data);
    EXPECT_THAT(again.output, testing::HasSubstr("a raw image cannot hold 1 replaced track"));
    const bytes raw = folder.data("disk.img");
    EXPECT_EQ(bytes(&raw.at(35 * 512), &raw.at(36 * 512)), data);
}

}  // namespace
}  // namespace platter::test
