// Errors and their recovery: CDC 77711078 §6.1, §9.0 and §10.1.
#include "controller_bench.h"

namespace platter::test {
namespace {

TEST_F(WrenControllerTlm, RetriesInTwoSetsOfTen) {
    run([&] {
        inject({wren_flaw::error_burst, 3}, for_reads(3, 20));
        EXPECT_EQ(outcome(cdb(0x08, 3, 1)), "good");
        EXPECT_EQ(error_log(), "00 00 00 00 00 01 00 00");
        inject({wren_flaw::error_burst, 3}, for_reads(3, 21));
        EXPECT_EQ(outcome(cdb(0x08, 3, 1)), "91 00 00 03");
        inject({wren_flaw::error_burst, 3}, for_reads(3, 1));
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "91 00 00 03");
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "good");
    });
}

TEST_F(WrenControllerTlm, ASeekErrorUsesUpNoneOfTheTwoSets) {
    run([&] {
        inject({wren_ailment::wrong_cylinder});
        inject({wren_flaw::error_burst, 850}, for_reads(850, 20));
        EXPECT_EQ(outcome(cdb(0x08, 850, 1)), "good");
    });
}

TEST_F(WrenControllerTlm, AnUnrecoverableReadIsLogged) {
    run([&] {
        inject({wren_flaw::error_burst, 3});
        EXPECT_EQ(outcome(cdb(0x08, 3, 1)), "91 00 00 03");
        EXPECT_EQ(error_log(), "00 01 00 00 00 00 00 00");
    });
}

TEST_P(WrenController, ASeekErrorBeforeAFormatSpoilsNoOtherTrack) {
    const bytes data = random_bytes(512);
    run([&] {
        write(170 + 17, data);
        inject({wren_ailment::wrong_cylinder});
        good(cdb(0x06, 85 + 17, 1));
        EXPECT_EQ(read(85 + 17), bytes(512, 0x6c));
        EXPECT_EQ(read(170 + 17), data);
    });
}

TEST_F(WrenControllerTlm, FormatUnitMendsItsSeekErrors) {
    wrens[0].size = {40, 36, 3};
    rates.seek = 0.05;
    run([&] {
        good(cdb(0x04, 0, 1));
        EXPECT_THAT(error_log(), testing::MatchesRegex("00 00 00 0[1-9] .*"));
        EXPECT_EQ(outcome(cdb(0xe3)), "good");
        EXPECT_EQ(outcome(cdb(0xe8)), "good");
    });
}

TEST_F(WrenControllerTlm, AFormatAstrayOnABlankMediumStopsAtTheLogAndTheNextMendsIt) {
    wrens[0].size = {12, 8, 3};
    prepare_medium = [](wren::medium& disks) { disks = wren::medium::blank(disks.size()); };
    run([&] {
        inject({wren_ailment::wrong_cylinder});
        EXPECT_EQ(outcome(cdb(0x04, 0, 1)), "95 00 01 fe");
        EXPECT_EQ(outcome(cdb(0xe8)), "good");
        EXPECT_EQ(outcome(cdb(0x04, 0, 1)), "good");
        EXPECT_EQ(outcome(cdb(0xe3)), "good");
    });
}

TEST_P(WrenController, ADriveThatFailsAfterAnOverlappedSeekIsNotReady) {
    run([&] {
        good(cdb(0x0b, 85));
        pause_for(11ms);
        inject({wren_ailment::not_ready});
        pause_for(1us);
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
    });
}

TEST_F(WrenControllerTlm, ASeekThatNeverEndsIsInProgressForOneSecond) {
    run([&] {
        inject({wren_ailment::endless_seek});
        good(cdb(0x0b, 85));
        pause_for(990ms);
        EXPECT_EQ(outcome(cdb(0x00)), "08 00 00 00");
        pause_for(10ms);
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
    });
}

TEST_P(WrenController, LeavesADriveAloneThatLostItsPowerDuringASeek) {
    run([&] {
        good(cdb(0x0b, 85));
        inject({wren_ailment::power_loss}, for_time(1ms));
        pause_for(3ms);
        EXPECT_EQ(outcome(cdb(0x00)), "04 00 00 00");
        EXPECT_EQ(outcome(cdb(0x08, 0, 1)), "84 00 00 00");
    });
}

TEST_P(WrenController, APowerLossDuringAWriteBreaksNoRule) {
    run([&] {
        // Sector 1's data passes from 1.05 ms to 1.9 ms.
        inject({wren_ailment::power_loss}, for_time(1ms, 1500us));
        EXPECT_EQ(outcome(cdb(0x0a, 1, 1), bytes(512)), "84 00 00 01");
    });
}

TEST_F(WrenControllerPins, ADefectInAPloSyncFieldBreaksNoRule) {
    prepare_medium = [](wren::medium& disks) {
        disks.add_factory_defect({{1, 0}, 12 * 592 + 15, 6});
        disks.add_factory_defect({{1, 0}, 13 * 592 + 15, 6});
    };
    run([&] { EXPECT_EQ(outcome(cdb(0x08, 85 + 16, 1, no_retry)), "good"); });
}

TEST_F(WrenControllerPins, LateLocksInThreeSectorsOfATrackAreASlowPlo) {
    tolerated = {"wren.read_clock_valid"};
    prepare_medium = [](wren::medium& disks) {
        for (const unsigned sector : {8U, 11U, 14U}) {
            disks.add_factory_defect({{1, 0}, sector * 592 + 15, 6});
        }
    };
    run([&] {
        // The second read searches a whole revolution.
        EXPECT_EQ(outcome(cdb(0x08, 85 + 16, 1, no_retry)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 85 + 16, 1, no_retry)), "good");
    });
    EXPECT_FALSE(findings.violations().empty());
}

TEST_F(WrenControllerPins, DefectsInSyncFieldsATrackApartBreakNoRule) {
    prepare_medium = [](wren::medium& disks) {
        disks.add_factory_defect({{1, 0}, 12 * 592 + 15, 6});
        disks.add_factory_defect({{1, 0}, 13 * 592 + 15, 6});
        disks.add_factory_defect({{1, 2}, 14 * 592 + 15, 6});
    };
    run([&] {
        EXPECT_EQ(outcome(cdb(0x08, 85 + 16, 18, no_retry)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 85 + 34, 1, no_retry)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 85 + 34 + 16, 1, no_retry)), "good");
    });
}

TEST_F(WrenControllerPins, RereadsThenStrobesThenOffsetsThenReturnsToZero) {
    build();
    const auto& control = units[0]->connector().pins().control;
    const edge_log<bool> offsets(units[0]->connector().pins().control.offset_strobe_n);
    const edge_log<bool> rezeros(units[0]->connector().pins().control.rtz_n);
    std::string seen;
    run([&] {
        inject({wren_flaw::error_burst, 3}, for_reads(3, 11));
        std::vector<scsi::result> ended;
        host->submit({0, cdb(0x08, 3, 1)},
                     [&](const scsi::result& done) { ended.push_back(done); });
        // Sector 3's data passes 3.4 ms after each index.
        for (pause_for(3400us); ended.empty(); pause_for(16'666'667ns)) {
            seen += control.read_enable_n.read()     ? ""
                    : control.offset_strobe_n.read() ? " -"
                                                     : " O";
            seen += control.early_plus_n.read() ? "" : "e";
            seen += control.late_minus_n.read() ? "" : "l";
        }
    });
    EXPECT_EQ(seen, " - - - -e -l O O Oe Ol Ol Oe -");
    ASSERT_EQ(rezeros.edges.size(), 2U);
    EXPECT_GT(rezeros.edges[0].time, offsets.edges.back().time);
}

TEST_F(WrenControllerTlm, RecoversEveryKindOfMarginalDefect) {
    run([&] {
        std::uint32_t lba = 0;
        for (const shift offset : {shift::none, shift::plus, shift::minus}) {
            for (const strobe when : {strobe::nominal, strobe::early, strobe::late}) {
                if (lba++ > 0) {
                    inject({wren_flaw::error_burst, lba, 7, 11, {{offset, when}}});
                    EXPECT_EQ(outcome(cdb(0x08, lba, 1, no_retry)).substr(0, 2), "91");
                    EXPECT_EQ(read(lba), bytes(512));
                }
            }
        }
        EXPECT_EQ(error_log(), "00 08 00 00 00 08 00 00");
    });
}

TEST_P(WrenController, EachDamagedFieldHasItsSenseCode) {
    run([&] {
        inject({wren_flaw::damaged_id, 1}, for_reads(1, 1));
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "90 00 00 01");
        inject({wren_flaw::missing_id_mark, 2});
        EXPECT_EQ(outcome(cdb(0x08, 2, 1, no_retry)), "94 00 00 02");
        // An update moves the field by some bits, and the spot is still on its byte sync pattern.
        inject({wren_flaw::missing_data_mark, 3});
        write(3, bytes(512, 0xc8));
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "94 00 00 03");
    });
}

TEST_P(WrenController, ABlankTrackHasNoAddressField) {
    tolerated = {"wren.address_found"};
    prepare_medium = [](wren::medium& disks) { disks = wren::medium::blank(disks.size()); };
    run([&] { EXPECT_EQ(outcome(cdb(0x08, 0, 1, no_retry)), "92 00 00 00"); });
}

TEST_P(WrenController, ASeekErrorIsMendedByAReturnToZero) {
    run([&] {
        inject({wren_ailment::wrong_cylinder});
        EXPECT_EQ(outcome(cdb(0x08, 85, 1, no_retry)), "95 00 00 55");
        EXPECT_EQ(outcome(cdb(0x08, 85, 1)), "good");
        EXPECT_EQ(error_log(), "00 01 00 01 00 00 00 00");
    });
}

TEST_P(WrenController, AWriteFaultStaysUntilARetryOrTheHostReturnsToZero) {
    const bytes data = random_bytes(512);
    run([&] {
        inject({wren_ailment::no_write_current}, for_time(3ms));
        EXPECT_EQ(outcome(cdb(0x0a, 1, 1, no_retry), data), "83 00 00 01");
        pause_for(1ms);
        EXPECT_EQ(outcome(cdb(0x00)), "03 00 00 00");
        EXPECT_EQ(read(1), bytes(512));
        write(2, data);
        EXPECT_EQ(read(2), data);
    });
}

TEST_F(WrenControllerTlm, ReportsEachFaultOfTheDrive) {
    run([&] {
        for (const auto& [what, sense_bytes] : {std::pair{wren_ailment::no_index, "81 00 00 55"},
                                                {wren_ailment::endless_seek, "82 00 00 55"},
                                                {wren_ailment::write_fault, "83 00 00 55"},
                                                {wren_ailment::not_ready, "84 00 00 55"},
                                                {wren_ailment::power_loss, "84 00 00 55"}}) {
            inject({what}, for_time(5s));
            pause_for(20ms);
            EXPECT_EQ(outcome(cdb(0x08, 85, 1)), sense_bytes);
            pause_for(40s);
            EXPECT_EQ(outcome(cdb(0x08, 0, 1)), "good");
        }
    });
}

TEST_F(WrenControllerPins, SurvivesJitterAndAClockThatStops) {
    tolerated = {"wren.clock_period",     "wren.clock_pulse_width",    "wren.clock_symmetry",
                 "wren.clock_gap",        "wren.write_clock_period",   "wren.clocks_per_byte",
                 "wren.read_clock_valid", "wren.read_data_before_lock"};
    const bytes data = random_bytes(512);
    run([&] {
        inject({wren_ailment::jitter, 0, 0, 20ns}, for_time(3ms));
        write(1, data);
        card->faults().inject(chain->make_fault({"data0.servo_read_clock"}), for_time(40ms, 1ms));
        pause_for(1ms);
        EXPECT_EQ(outcome(cdb(0x08, 1, 1, no_retry)), "92 00 00 01");
        EXPECT_EQ(read(1), data);
    });
    EXPECT_FALSE(findings.clean());
}

unsigned counter_of(const bytes& log, std::size_t number) {
    return 256U * log.at(2 * number) + log.at(2 * number + 1);
}

TEST_F(WrenControllerTlm, SoftErrorsComeAtTheirRateAndARereadMendsThem) {
    rates.soft = 2e-5;
    run([&] {
        for (int pass = 0; pass < 8; ++pass) {
            EXPECT_EQ(read(0, 250), bytes(250 * 512));
        }
        // 2,000 fields of 4,112 bits give 158, with a standard deviation of 12.
        EXPECT_NEAR(counter_of(good(cdb(0xe7)), 2), 158, 40);
    });
}

TEST_F(WrenControllerTlm, AHardErrorStaysUntilItsSectorIsWritten) {
    rates.hard = 1e-6;
    run([&] {
        std::uint32_t lba = 0;
        while (lba < 2000 && outcome(cdb(0x08, lba, 1, no_retry)) == "good") {
            ++lba;
        }
        EXPECT_EQ(outcome(cdb(0x08, lba, 1)).substr(0, 2), "91");
        write(lba, bytes(512, 1));
        EXPECT_EQ(read(lba), bytes(512, 1));
    });
}

TEST_F(WrenControllerTlm, SeekErrorsComeAtTheirRate) {
    rates.seek = 0.1;
    run([&] {
        unsigned wrong = 0;
        for (int seek = 0; seek < 500; ++seek) {
            good(cdb(0x01));
            wrong += outcome(cdb(0x08, 850, 1, no_retry)) == "95 00 03 52" ? 1 : 0;
        }
        EXPECT_NEAR(wrong, 50, 20);
    });
}

}  // namespace
}  // namespace platter::test
