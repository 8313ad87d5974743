// The fault mechanism: when a fault begins and ends, and faults of the read channel and the cables.
#include "bench.h"

namespace platter::test {
namespace {

TEST_P(Shugart, SetsOffAFaultAtTheNthCommand) {
    run([&] {
        fault_schedule when;
        when.at_command = 3;
        inject({drive_ailment::not_ready}, when);
        EXPECT_EQ(outcome(cdb(0x00)), "good");
        EXPECT_EQ(outcome(cdb(0x00)), "good");
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
    });
}

TEST_P(Shugart, SetsOffAFaultAtABlock) {
    run([&] {
        fault_schedule when;
        when.at_block = {0, 6};
        inject({drive_ailment::not_ready}, when);
        EXPECT_EQ(send(cdb(0x08, 2, 9)).data_bytes, 4 * 512);
        EXPECT_EQ(sense(), "84 00 00 06");
    });
}

TEST_P(Shugart, KeepsAFaultForItsTimeAndLetsFaultsOverlap) {
    run([&] {
        const fault not_ready = drives[0]->make_fault(st506::drive_fault{drive_ailment::not_ready});
        board->faults().inject(not_ready, for_time(10ms, 2ms));
        board->faults().inject(not_ready, for_time(1ms, 3ms));
        EXPECT_EQ(outcome(cdb(0x00)), "good");
        pause_for(6ms);
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
        pause_for(6ms);
        EXPECT_EQ(outcome(cdb(0x00)), "good");
    });
}

TEST_P(Shugart, DoesNotSpendAReadOfAFaultOnAWrite) {
    run([&] {
        inject({medium_flaw::error_burst, 1, 0, 3}, for_reads(1, 1));
        write(1, random_bytes(512));
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "98 00 00 01");
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "good");
    });
}

TEST_F(ShugartPins, ReadsAt1Point4PercentOffSpeedWith25NsOfJitter) {
    tolerated = {"st506.index_period"};
    run([&] {
        const bytes data = random_bytes(track * 512);
        write(100 * cylinder, data);
        inject({drive_ailment::jitter, 0, 0, 25ns});
        inject({drive_ailment::peak_shift, 0, 0, 12ns});
        for (const double percent : {1.4, -1.4}) {
            inject({drive_ailment::speed_error, 0, percent});
            EXPECT_EQ(good(cdb(0x08, 100 * cylinder, track, no_retry)), data);
        }
        inject({drive_ailment::jitter, 0, 0, 48ns});
        EXPECT_NE(outcome(cdb(0x08, 100 * cylinder, track, no_retry)), "good");
    });
}

TEST_F(ShugartPins, ReadsThroughAPeakShiftOnlyWherePrecompensationOffsetsIt) {
    run([&] {
        const bytes data = random_bytes(2 * 512);
        write(63 * cylinder, data);
        write(64 * cylinder, data);
        inject({drive_ailment::peak_shift, 0, 0, 52ns});
        EXPECT_EQ(outcome(cdb(0x08, 63 * cylinder, 2, no_retry | fast_steps)).substr(0, 1), "9");
        inject({drive_ailment::peak_shift, 0, 0, 20ns});
        EXPECT_EQ(good(cdb(0x08, 64 * cylinder, 2, no_retry | fast_steps)), data);
    });
}

TEST_F(ShugartPins, CarriesAStuckDataBitIntoTheData) {
    tolerated = {"scsi.bus_free_release", "scsi.bus_free_to_selection", "scsi.shugart_sequence"};
    run([&] {
        good(cdb(0x0f), bytes(512, 0xff));
        const line_fault stuck{"db_n[3]", line_fault::kind::stuck_high};
        board->faults().inject(bus->make_fault(stuck));
        board->faults().inject(bus->make_fault(stuck), for_time(10us));
        EXPECT_EQ(good(cdb(0x10)), bytes(512, 0xf7));
    });
}

TEST_F(ShugartPins, TakesAGlitchOnStepForAStep) {
    tolerated = {"st506.step_width", "st506.shugart_step_width"};
    run([&] {
        read(2 * cylinder);
        board->faults().inject(cables->make_fault({"step_n", line_fault::kind::glitch}),
                               for_time(200ns, 1ms));
        EXPECT_EQ(outcome(cdb(0x08, 2 * cylinder, track, no_retry)).substr(0, 2), "95");
    });
    ASSERT_EQ(findings.violations().size(), 1);
    EXPECT_EQ(findings.violations()[0].measured, 200ns);
}

TEST_F(ShugartPins, BreaksDataSetupWhenTheDataLinesAreLate) {
    tolerated = {"scsi.shugart_data_setup", "scsi.selection_deskew", "scsi.data_setup"};
    run([&] {
        good(cdb(0x0f), random_bytes(512));
        board->faults().inject(bus->make_fault({"db_n", line_fault::kind::delayed, 90ns}));
        EXPECT_EQ(good(cdb(0x10)), random_bytes(512));
    });
    const verify::violation& last = findings.violations().back();
    EXPECT_EQ(last.rule, "scsi.shugart_data_setup");
    EXPECT_EQ(last.measured, 110ns);
}

TEST_F(ShugartPins, FindsNoMarkWithTheReadLineStuck) {
    run([&] {
        board->faults().inject(
            cables->make_fault({"data0.read_data", line_fault::kind::stuck_low}));
        EXPECT_EQ(outcome(cdb(0x08, 0, 1, no_retry)), "92 00 00 00");
    });
}

}  // namespace
}  // namespace platter::test
