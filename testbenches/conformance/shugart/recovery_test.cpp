// Shugart ES 030467-0: errors, each from its true cause; retries, correction and the error log.
#include "bench.h"

namespace platter::test {
namespace {

TEST_P(Shugart, CorrectsABurstSilentlyAfterRereads) {
    run([&] {
        const bytes data = random_bytes(3 * 512);
        write(0, data);
        inject({medium_flaw::error_burst, 1, 1001, 8});
        const scsi::result done = send(cdb(0x08, 0, 3));
        EXPECT_EQ(done.status, 0);
        EXPECT_EQ(done.data_in, data);
        EXPECT_GT(length_of(done), 4 * 16ms + 50ms);
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 01");
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 00");
    });
}

TEST_P(Shugart, ReportsACorrectedBurstWithBit6OrBit7) {
    run([&] {
        const bytes data = random_bytes(2 * 512);
        write(0, data);
        inject({medium_flaw::error_burst, 1, 77, 6});
        for (const unsigned control : {no_reread, no_retry}) {
            const scsi::result done = send(cdb(0x08, 0, 3, control));
            EXPECT_EQ(done.data_in, bytes(data.begin(), data.begin() + 512));
            EXPECT_LT(length_of(done), 20ms + 50ms) << "it must not reread";
            EXPECT_EQ(sense(), "98 00 00 01");
            EXPECT_EQ(good(cdb(0x0d)), bytes{6});
            EXPECT_EQ(good(cdb(0x10)), bytes(data.begin() + 512, data.end()));
        }
    });
}

TEST_P(Shugart, LeavesAnUncorrectableSectorInItsBuffer) {
    run([&] {
        inject({medium_flaw::error_burst, 2, 8, 9});
        EXPECT_EQ(send(cdb(0x08, 0, 5)).data_bytes, 1024);
        EXPECT_EQ(sense(), "91 00 00 02");
        bytes damaged(512);
        damaged[1] = 0xff;
        damaged[2] = 0x80;
        EXPECT_EQ(good(cdb(0x10)), damaged);
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 00");
    });
}

TEST_P(Shugart, CorrectsNoMoreThanTheSetLengthAndNeverMoreThan8) {
    run([&] {
        inject({medium_flaw::error_burst, 0, 0, 4});
        inject({medium_flaw::error_burst, 1, 0, 5});
        inject({medium_flaw::error_burst, 2, 0, 9});
        set_parameters("00 99 04 00 80 00 40 04");
        EXPECT_EQ(outcome(cdb(0x08, 0, 1, no_retry)), "98 00 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "91 00 00 01");
        set_parameters("00 99 04 00 80 00 40 0b");
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "98 00 00 01");
        EXPECT_EQ(outcome(cdb(0x08, 2, 1, no_retry)), "91 00 00 02");
    });
}

TEST_P(Shugart, ReadsFiveTimesBeforeItGivesUp) {
    run([&] {
        inject({medium_flaw::error_burst, 0, 0, 40}, for_reads(0, 4));
        inject({medium_flaw::error_burst, 1, 0, 40}, for_reads(1, 4));
        inject({medium_flaw::error_burst, 2, 0, 40}, for_reads(2, 5));
        write(0, bytes(512, 1));
        EXPECT_EQ(outcome(cdb(0x08, 0, 3)), "91 00 00 02");
        EXPECT_EQ(error_log(), "00 00 00 00 00 02 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 2, 1, no_retry)), "good");
    });
}

TEST_P(Shugart, LogsEachDrivesErrorsByKindUntilAReset) {
    models = {"st412", "st412"};
    run([&] {
        inject({medium_flaw::damaged_id, 0}, for_reads(0, 1));
        inject({medium_flaw::error_burst, 0, 0, 2});
        inject({medium_flaw::missing_data_mark, 1});
        EXPECT_EQ(outcome(cdb(0x08, 0, 2)), "94 00 00 01");
        EXPECT_EQ(error_log(1), "00 00 00 00 00 00 00 00");
        EXPECT_EQ(error_log(0), "00 01 00 01 00 00 00 01");
        send(cdb(0x08, 1, 1, no_retry));
        host->reset_bus();
        EXPECT_EQ(error_log(0), "00 00 00 00 00 00 00 00");
    });
}

class FullShugartLog : public shugart_bench {};

TEST_F(FullShugartLog, StopsCountingAt65535) {
    link = level::tlm;
    run([&] {
        for (int i = 0; i < 65'540; ++i) {
            send(cdb(0x01, 0, 0, no_retry, 1));
        }
        EXPECT_EQ(error_log(1), "ff ff 00 00 00 00 00 00");
    });
}

TEST_P(Shugart, TellsADamagedIdFromAMissingOne) {
    run([&] {
        inject({medium_flaw::damaged_id, 3});
        inject({medium_flaw::missing_id_mark, track + 3});
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "90 00 00 03");
        EXPECT_EQ(outcome(cdb(0x08, 4, 1, no_retry)), "good");
        const scsi::result missing = send(cdb(0x0a, track + 3, 1, no_retry), bytes(512));
        EXPECT_EQ(sense(), "94 00 00 14");
        EXPECT_NEAR(static_cast<double>(length_of(missing) / 1ms), 34, 1) << "two revolutions";
    });
}

TEST_P(Shugart, ReportsAWrongCylinderWithRetriesOffAndRecoversWithThemOn) {
    run([&] {
        write(2 * cylinder, bytes(512, 0x5a));
        good(cdb(0x01));
        tolerated = {"st506.track0"};
        inject({drive_ailment::wrong_cylinder, -1});
        EXPECT_EQ(outcome(cdb(0x08, 2 * cylinder, 1, no_retry | fast_steps)), "95 00 00 88");
        EXPECT_EQ(error_log(), "00 01 00 00 00 00 00 00");
        EXPECT_EQ(read(2 * cylinder), bytes(512, 0x5a));
        EXPECT_EQ(error_log(), "00 00 00 01 00 00 00 00");
    });
}

TEST_P(Shugart, GivesUpOnADriveThatKeepsLandingWrong) {
    run([&] {
        read(3 * cylinder);
        host->reset_bus();
        inject({drive_ailment::wrong_cylinder, 1, 0, 0ns, 2});
        EXPECT_EQ(outcome(cdb(0x08, cylinder, 1)), "95 00 00 44");
        EXPECT_EQ(outcome(cdb(0x08, cylinder, 1)), "good");
    });
}

TEST_P(Shugart, ReportsNoIndex) {
    tolerated = {"st506.index_period"};
    run([&] {
        inject({drive_ailment::no_index});
        EXPECT_EQ(outcome(cdb(0x06, track, 1, no_retry)), "81 00 00 11");
    });
}

TEST_P(Shugart, RemembersAnIndexThatCameBeforeItStopped) {
    tolerated = {"st506.index_period"};
    run([&] {
        inject({medium_flaw::missing_id_mark, 3});
        inject({drive_ailment::no_index}, for_time(1s, 25ms));
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "94 00 00 03");
    });
}

TEST_P(Shugart, TakesNoPartOfAnIndexPulseForItsEdge) {
    tolerated = {"st506.index_period"};
    run([&] {
        inject({drive_ailment::no_index}, for_time(16'750us));
        good(cdb(0x06, 0, 1));
        EXPECT_GT(now(), 50ms);
        EXPECT_EQ(outcome(cdb(0x05, 0, 1)), "good");
    });
}

TEST_P(Shugart, ReportsASeekThatNeverEndsAfterOneSecond) {
    tolerated = {"st506.seek_timeout"};
    run([&] {
        inject({drive_ailment::endless_seek});
        const scsi::result done = send(cdb(0x08, cylinder, 1, no_retry | fast_steps));
        EXPECT_EQ(length_of(done) / 10ms, 100);
        EXPECT_EQ(sense(), "82 00 00 44");
    });
}

TEST_P(Shugart, ReportsAWriteFaultAndLeavesTheSector) {
    run([&] {
        inject({drive_ailment::write_fault}, for_time(10ms));
        EXPECT_EQ(outcome(cdb(0x00)), "03 00 00 00");
        EXPECT_EQ(outcome(cdb(0x0a, 1, 1), bytes(512, 0xff)), "83 00 00 01");
        pause_for(10ms);
        EXPECT_EQ(read(1), bytes(512));
    });
}

// Sector 3's data field passes from 2.97 ms to 3.80 ms after index.
TEST_P(Shugart, ReportsAFaultThatComesAndGoesWithinAWrite) {
    run([&] {
        inject({drive_ailment::write_fault}, for_time(100us, 3300us));
        EXPECT_EQ(outcome(cdb(0x0a, 3, 1), random_bytes(512)), "83 00 00 03");
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "91 00 00 03");
    });
}

TEST_P(Shugart, ReportsADriveThatIsNotReady) {
    run([&] {
        inject({drive_ailment::not_ready});
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 9, 1)), "84 00 00 09");
        EXPECT_EQ(outcome(cdb(0x04, 0, 1)), "84 00 00 00");
    });
}

TEST_P(Shugart, LooksForTrack0For200StepsMoreThanItHasCylinders) {
    tolerated = {"st506.track0"};
    run([&] {
        set_parameters("00 0a 04 00 80 00 40 08");
        inject({drive_ailment::no_track0});
        const scsi::result done = send(cdb(0x01, 0, 0, no_retry));
        EXPECT_EQ(sense(), "06 00 00 00");
        EXPECT_GE(length_of(done), 210 * 3ms);
        EXPECT_LE(length_of(done), 210 * 3ms + 25ms);
    });
}

TEST_P(Shugart, FindsBadRamRomAndEccLogic) {
    using controller::board_fault;
    run([&] {
        EXPECT_EQ(outcome(cdb(0xe0)), "good");
        EXPECT_EQ(outcome(cdb(0xe4)), "good");
        board->faults().inject(board->make_fault(board_fault::bad_ecc));
        EXPECT_EQ(outcome(cdb(0xe4)), "32 00 00 00");
        board->faults().inject(board->make_fault(board_fault::bad_rom));
        EXPECT_EQ(outcome(cdb(0xe4)), "31 00 00 00");
        EXPECT_EQ(outcome(cdb(0xe0)), "good");
        board->faults().inject(board->make_fault(board_fault::bad_ram));
        EXPECT_EQ(outcome(cdb(0xe0)), "30 00 00 00");
        good(cdb(0x0f), bytes(512));
        EXPECT_NE(good(cdb(0x10)), bytes(512));
    });
}

TEST_P(Shugart, TestsItsRamAtPowerOn) {
    cold_start = true;
    build();
    board->faults().inject(board->make_fault(controller::board_fault::bad_ram));
    run([&] { EXPECT_EQ(outcome(cdb(0x00)), "30 00 00 00"); });
}

TEST_P(Shugart, ReadsSector0OfEveryTrackInTheDriveDiagnostic) {
    run([&] {
        set_parameters("00 02 02 00 80 00 40 08");
        inject({medium_flaw::error_burst, 1, 0, 40});
        EXPECT_EQ(outcome(cdb(0xe3)), "good");
        // Cylinder 1, head 1, which the controller now numbers 33h.
        inject({medium_flaw::error_burst, cylinder + track, 0, 40});
        EXPECT_EQ(outcome(cdb(0xe3, 0, 0, no_retry)), "91 00 00 33");
    });
}

}  // namespace
}  // namespace platter::test
