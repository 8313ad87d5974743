// Shugart ES 030467-0: the commands that move data or the heads, and their status and sense.
#include "bench.h"

namespace platter::test {
namespace {

using testing::AllOf;
using testing::Ge;
using testing::Le;

TEST_P(Shugart, EndsACommandWithAStatusThatNamesTheLunAndOneMessage) {
    models = {"st412", "st412"};
    run([&] {
        const scsi::result ready = send(cdb(0x00, 0, 0, 0, 1));
        EXPECT_EQ(ready.status, 0x20);
        EXPECT_EQ(ready.messages_in, bytes{0x00});
        EXPECT_EQ(ready.data_bytes, 0);
        EXPECT_EQ(send(cdb(0x02, 0, 0, 0, 1)).status, 0x22);
    });
}

TEST_P(Shugart, HasOnlyLuns0And1) {
    run([&] {
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 0)), "good");
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 1)), "04 20 00 00");
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 2)), "20 40 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 5, 1, 0, 7)), "a0 e0 00 05");
    });
}

TEST_P(Shugart, RefusesEveryOpcodeButItsTwenty) {
    const std::set<unsigned> known{0x00, 0x01, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0a,
                                   0x0b, 0x0c, 0x0d, 0x0e, 0x0f, 0x10, 0xe0, 0xe3, 0xe4, 0xe7};
    run([&] {
        for (unsigned opcode = 0; opcode < 256; ++opcode) {
            if (known.count(opcode) == 0) {
                EXPECT_EQ(outcome(cdb(opcode)), "20 00 00 00") << opcode;
            }
        }
    });
}

TEST_P(Shugart, KeepsSenseOnlyForTheCommandJustFailed) {
    run([&] {
        EXPECT_EQ(sense(), "00 00 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 0x1fffff, 1)), "a1 1f ff ff");
        EXPECT_EQ(sense(), "00 00 00 00");
        send(cdb(0x02));
        host->reset_bus();
        EXPECT_EQ(sense(), "00 00 00 00");
        EXPECT_EQ(send(cdb(0x03, 0, 0, 0, 5)).status, 0xa0);
    });
}

TEST_P(Shugart, ReadsBackWhatItWroteAcrossHeadsAndCylinders) {
    run([&] {
        const bytes data = random_bytes(22 * 512);
        write(3 * track - 2, data);
        const bytes back = read(3 * track - 3, 24);
        ASSERT_EQ(back.size(), 24 * 512);
        EXPECT_EQ(bytes(back.begin() + 512, back.end() - 512), data);
        EXPECT_EQ(bytes(back.begin(), back.begin() + 512), bytes(512));
        EXPECT_EQ(bytes(back.end() - 512, back.end()), bytes(512));
    });
}

TEST_P(Shugart, TakesALengthOfZeroFor256Blocks) {
    jumpers.sector_bytes = 256;
    run([&] {
        const bytes data = random_bytes(256 * 256);
        EXPECT_EQ(send(cdb(0x0a, 7, 0), data).data_bytes, data.size());
        EXPECT_EQ(good(cdb(0x08, 7, 0)), data);
    });
}

TEST_P(Shugart, KeepsTwoDrivesApart) {
    models = {"st412", "st225"};
    run([&] {
        good(cdb(0x0a, 70, 1, fast_steps, 0), bytes(512, 0x11));
        good(cdb(0x0a, 70, 1, fast_steps, 1), bytes(512, 0x22));
        EXPECT_EQ(good(cdb(0x08, 70, 1, fast_steps, 0)), bytes(512, 0x11));
        EXPECT_EQ(good(cdb(0x08, 70, 1, fast_steps, 1)), bytes(512, 0x22));
    });
}

TEST_P(Shugart, HasTheDefaultCapacityUntilToldAndAfterAReset) {
    run([&] {
        EXPECT_EQ(outcome(cdb(0x08, 10'403, 1)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 10'404, 1)), "a1 00 28 a4");
        set_parameters("01 32 04 00 80 00 40 08");
        EXPECT_EQ(outcome(cdb(0x08, 20'807, 1)), "good");
        EXPECT_EQ(outcome(cdb(0x0b, 20'808)), "a1 00 51 48");
        host->reset_bus();
        EXPECT_EQ(outcome(cdb(0x08, 10'404, 1)), "a1 00 28 a4");
    });
}

TEST_P(Shugart, AppliesOneSetOfParametersToBothDrives) {
    models = {"st412", "st412"};
    run([&] {
        good(cdb(0x0a, cylinder, 1, fast_steps, 1), bytes(512, 0x33));
        set_parameters("00 02 02 00 80 00 40 08");
        EXPECT_EQ(good(cdb(0x08, 2 * track, 1, fast_steps, 1)), bytes(512, 0x33));
        EXPECT_EQ(outcome(cdb(0x08, 4 * track, 1, fast_steps, 0)), "a1 00 00 44");
        EXPECT_EQ(outcome(cdb(0x08, 4 * track, 1, fast_steps, 1)), "a1 20 00 44");
    });
}

TEST_P(Shugart, TakesUpTo2048CylindersAnd8Heads) {
    const scratch_folder folder;
    models = {folder / write_drive(folder, "st225", {{"cylinders", 2048}, {"heads", 8}})};
    run([&] {
        for (const char* wrong : {"08 01 08", "08 00 09", "00 00 04", "00 99 00"}) {
            EXPECT_EQ(outcome(cdb(0x0c), from_hex(std::string(wrong) + " 00 80 00 40 08")),
                      "22 00 00 00");
        }
        set_parameters("08 00 08 00 80 00 40 08");
        const std::uint32_t last = 2048 * 8 * track - 1;
        write(last, bytes(512, 0x44));
        EXPECT_EQ(read(last), bytes(512, 0x44));
    });
}

TEST_P(Shugart, MovesTheLegalBlocksOfATransferThatRunsOffTheEnd) {
    run([&] {
        set_parameters("00 01 01 00 80 00 40 08");
        EXPECT_EQ(send(cdb(0x0a, 15, 3), random_bytes(1536)).data_bytes, 1024);
        EXPECT_EQ(sense(), "a1 00 00 11");
        EXPECT_EQ(send(cdb(0x08, 15, 3)).data_in, random_bytes(1024));
        EXPECT_EQ(sense(), "a1 00 00 11");
    });
}

TEST_P(Shugart, VerifiesWithoutSendingData) {
    run([&] {
        EXPECT_EQ(good(cdb(0x09, 0, 8)), bytes{});
        inject({medium_flaw::error_burst, 5, 0, 20});
        EXPECT_EQ(outcome(cdb(0x09, 0, 8, no_retry)), "91 00 00 05");
    });
}

TEST_P(Shugart, OverlapsBufferedSeeksOnTwoDrives) {
    models = {"st412", "st412"};
    run([&] {
        const duration began = now();
        good(cdb(0x0b, 150 * cylinder, 0, fast_steps, 0));
        good(cdb(0x0b, 150 * cylinder, 0, fast_steps, 1));
        EXPECT_LT(now() - began, 15ms);
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 0)), "08 00 00 00");
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 1)), "08 20 00 00");
        // Each read waits for its drive. One seek of half the stroke takes over 100 ms.
        good(cdb(0x08, 150 * cylinder, 1, no_retry, 0));
        good(cdb(0x08, 150 * cylinder, 1, no_retry, 1));
        EXPECT_THAT(now() - began, AllOf(Ge(100ms), Le(170ms)));
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 1)), "good");
    });
}

TEST_P(Shugart, EndsASlowSeekOnlyWhenTheDriveHas) {
    models = {"st506"};
    run([&] {
        EXPECT_GE(length_of(send(cdb(0x0b, 10 * cylinder, 0, 0))), 10 * 3ms + 15ms);
        EXPECT_EQ(outcome(cdb(0x00)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 10 * cylinder, 1, no_retry)), "good");
    });
}

TEST_P(Shugart, RezeroesADriveThatHasLostItsPlace) {
    run([&] {
        inject({drive_ailment::wrong_cylinder, 3});
        good(cdb(0x0b, 5 * cylinder));
        EXPECT_EQ(outcome(cdb(0x08, 5 * cylinder, 1, no_retry)), "95 00 01 54");
        good(cdb(0x01, 0, 0, 0));
        EXPECT_EQ(outcome(cdb(0x08, 0, 1, no_retry)), "good");
    });
}

TEST_P(Shugart, IsNotReadyUntilAColdDriveHasSpunUp) {
    cold_start = true;
    run([&] {
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
        pause_for(14s);
        EXPECT_EQ(outcome(cdb(0x08, 0, 1)), "84 00 00 00");
        pause_for(2s);
        EXPECT_EQ(read(0), bytes(512));
    });
}

TEST_P(Shugart, MovesAtMostOneMegabyteASecond) {
    timing.timing = corner::min;
    run([&] {
        const duration empty = length_of(send(cdb(0x0d)));
        EXPECT_GE(length_of(send(cdb(0x10))) - empty, 510us);
    });
}

// A sector passes in 958 µs. A host that takes 1.7 ms for it lets the disk get two ahead, no more.
TEST_P(Shugart, LosesRevolutionsWhenItsBufferIsFull) {
    host_options.ack_delay = 2800ns;
    run([&] {
        read(0);
        EXPECT_LT(length_of(send(cdb(0x08, 4, 2))), 7ms);
        EXPECT_GT(length_of(send(cdb(0x08, 11, 3))), 16ms);
    });
}

TEST_P(Shugart, RunsQueuedCommandsInOrderWithoutBlocking) {
    run([&] {
        std::vector<bytes> answers;
        const auto note = [&](const scsi::result& done) { answers.push_back(done.data_in); };
        host->submit({0, cdb(0x0f), bytes(512, 0x77)}, note);
        host->submit({0, cdb(0x10)}, note);
        EXPECT_EQ(now(), 0ns);
        pause_for(5ms);
        EXPECT_THAT(answers, testing::ElementsAre(bytes{}, bytes(512, 0x77)));
    });
}

}  // namespace
}  // namespace platter::test
