// The WREN controller's commands, and the format of CDC 77711078 §14 on its pins.
#include <platter/base/detail/time_units.h>

#include "controller_bench.h"

#include <boost/crc.hpp>

namespace platter::test {
namespace {

TEST_P(WrenController, WritesAndReadsAcrossHeadsAndCylinders) {
    const bytes data = random_bytes(20 * 512);
    run([&] {
        write(67, data);
        EXPECT_EQ(read(67, 20), data);
        EXPECT_EQ(read(87), bytes(512));
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 00");
    });
}

TEST_P(WrenController, KeepsUpWithAnInterleaveOf1AcrossAHeadSwitch) {
    // §14.1.1, with the shortest gaps and the fastest spindle.
    jumpers.sector_bytes = 256;
    timing.timing = corner::min;
    const bytes data = random_bytes(20 * 256);
    run([&] {
        const scsi::result written = send(cdb(0x0a, 5, 20), data);
        EXPECT_LT(written.end, 26 * 516us);
        EXPECT_EQ(read(5, 20), data);
    });
}

TEST_F(WrenControllerTlm, ReadsAWholeCylinderOf512ByteSectorsInFiveRevolutions) {
    run([&] {
        pause_for(16ms);
        EXPECT_LT(length_of(send(cdb(0x08, 0, 85))), 5 * 16'667us + 1500us);
    });
}

TEST_F(WrenControllerTlm, BlocksCoverCylinders0To634OfEachDrive) {
    wrens.push_back(wren::load_drive("wren-9415-19"));
    run([&] {
        // It takes a 1610-3's parameters, and they change nothing.
        set_parameters("0099 04 0080 0040 08");
        EXPECT_EQ(outcome(cdb(0x08, 53'974, 1)), "good");
        EXPECT_EQ(outcome(cdb(0x08, 53'974, 2)), "a1 00 d2 d7");
        EXPECT_EQ(outcome(cdb(0x06, 53'975, 1)), "a1 00 d2 d7");
        EXPECT_EQ(outcome(cdb(0x08, 32'384, 1, 0, 1)), "good");
        EXPECT_EQ(outcome(cdb(0x0a, 32'385, 1, 0, 1)), "a1 20 7e 81");
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 2)), "04 40 00 00");
        EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, 3)), "20 60 00 00");
        EXPECT_EQ(outcome(cdb(0x0d)), "20 00 00 00");
    });
}

TEST_F(WrenControllerTlm, AlternatesLieOnCylinders635To655Only) {
    const scratch_folder folder;
    const bytes data = random_bytes(512);
    run([&] {
        EXPECT_EQ(outcome(cdb(0x0e, 17, 1), address(53'974)), "a1 00 d2 d6");
        EXPECT_EQ(outcome(cdb(0x0e, 17, 1), address(656 * 85)), "a1 00 d9 d0");
        EXPECT_EQ(outcome(cdb(0x0e, 17, 1), address(656 * 85 - 1)), "good");
        EXPECT_EQ(outcome(cdb(0x0e, 34, 1), address(656 * 85 - 17)), "9d 00 d9 bf");
        EXPECT_EQ(outcome(cdb(0x0e, 34, 1), address(53'975)), "good");
        write(20, data);
        const scsi::result back = send(cdb(0x08, 20, 1));
        EXPECT_EQ(back.data_in, data);
        EXPECT_GT(length_of(back), 190ms);
    });
    EXPECT_THAT(units[0]->medium().save(folder / "out.img"),
                testing::ElementsAre(testing::StartsWith("2 tracks lost the flag")));
    const bytes image = folder.data("out.img");
    EXPECT_EQ(bytes(&image[20 * 512], &image[21 * 512]), data);
}

TEST_F(WrenControllerTlm, FormatUnitFreesTheAlternatesAndSparesTheLog) {
    wrens[0].size = {12, 8, 3};
    prepare_medium = [](wren::medium& disks) { disks.add_factory_defect({{3, 2}, 480}); };
    run([&] {
        good(cdb(0x0e, 0, 1), address(10 * 51));
        good(cdb(0x04, 0, 3));
        EXPECT_EQ(read(0), bytes(512, 0x6c));
        EXPECT_EQ(outcome(cdb(0x05, 7 * 51, 3)), "good");
        EXPECT_EQ(outcome(cdb(0x05, 7 * 51, 2)), "9a 00 01 65");
        EXPECT_EQ(outcome(cdb(0x0e, 17, 1), address(10 * 51)), "good");
        EXPECT_EQ(to_hex(good(cdb(0xe8))), "00 01 00 11 00 03 02 0a 00 00 00 bb");
    });
}

TEST_P(WrenController, ABadTrackRefusesItsBlocks) {
    run([&] {
        good(cdb(0x07, 20, 1));
        EXPECT_EQ(outcome(cdb(0x08, 16, 2)), "99 00 00 11");
    });
}

TEST_P(WrenController, ReadDefectLogPlacesTheManualsExampleInSector17) {
    prepare_medium = [](wren::medium& disks) { disks.add_factory_defect({{2, 1}, 150 * 48 + 5}); };
    jumpers.sector_bytes = GetParam() == level::pins ? 256 : 512;
    run([&] {
        const bytes list = good(cdb(0xe8, 0, 24));
        ASSERT_EQ(list.size(), 12U);
        EXPECT_EQ(to_hex({list.begin(), list.begin() + 9}), "00 01 00 18 00 02 01 96 11");
    });
}

TEST_F(WrenControllerTlm, TheLogLeadsToTheSectorThatFailsAndToItsTrack) {
    prepare_medium = [](wren::medium& disks) { disks.add_factory_defect({{2, 1}, 7205, 11}); };
    run([&] {
        EXPECT_EQ(to_hex(good(cdb(0xe8))), "00 01 00 11 00 02 01 96 0c 00 00 bb");
        EXPECT_EQ(outcome(cdb(0x09, 0xbb, 17)), "91 00 00 c7");
        good(cdb(0x0e, 0xbb, 1), address(53'975));
        EXPECT_EQ(outcome(cdb(0x09, 0xbb, 17)), "good");
    });
}

TEST_F(WrenControllerTlm, ADefectEarlyInASectorIsListedInTheOneBefore) {
    // Byte 620 is in sector 1's address field, but 17 × (620 / 48) / 210 is 0.
    prepare_medium = [](wren::medium& disks) { disks.add_factory_defect({{1, 0}, 620}); };
    run([&] {
        EXPECT_EQ(to_hex(good(cdb(0xe8))), "00 01 00 11 00 01 00 0c 00 00 00 55");
        EXPECT_EQ(outcome(cdb(0x09, 85, 2)), "90 00 00 56");
    });
}

TEST_P(WrenController, SeeksOverlap) {
    wrens.resize(3, wrens[0]);
    run([&] {
        for (unsigned lun = 0; lun < 3; ++lun) {
            good(cdb(0x0b, 85, 0, 0, lun));
        }
        EXPECT_EQ(outcome(cdb(0x00)), "08 00 00 00");
        pause_for(10ms);
        for (unsigned lun = 0; lun < 3; ++lun) {
            EXPECT_EQ(outcome(cdb(0x00, 0, 0, 0, lun)), "good");
        }
    });
}

TEST_P(WrenController, LeavesADriveAloneUntilItHasComeUp) {
    cold_start = true;
    timing.timing = corner::min;
    run([&] {
        pause_for(21s);
        EXPECT_EQ(outcome(cdb(0x08, 0, 1)), "84 00 00 00");
        pause_for(20ms);
        EXPECT_EQ(outcome(cdb(0x08, 0, 1)), "good");
    });
}

TEST_P(WrenController, AResetLetsTheSectorEndAndBreaksNoRule) {
    const bytes data = random_bytes(8 * 512);
    run([&] {
        host->submit({0, cdb(0x0a, 1, 8), data}, [](const scsi::result& /*done*/) {});
        pause_for(2500us);
        host->reset_bus();
        bytes expected(data.begin(), data.begin() + 1024);
        expected.resize(3 * 512);
        EXPECT_EQ(read(1, 3), expected);
    });
}

TEST_F(WrenControllerTlm, DiagnosticsPassAndFindABadCheckRegister) {
    wrens[0].size = {12, 8, 3};
    run([&] {
        for (const unsigned opcode : {0xe0, 0xe3, 0xe4}) {
            EXPECT_EQ(outcome(cdb(opcode)), "good");
        }
        card->faults().inject(card->make_fault(controller::board_fault::bad_ecc));
        EXPECT_EQ(outcome(cdb(0xe4)), "32 00 00 00");
    });
}

/// The bytes on WRITE DATA while WRITE ENABLE is true.
class write_tap : public sc_core::sc_module {
public:
    write_tap(const sc_core::sc_module_name& /*name*/, wren::drive_pins& pins) : pins_(pins) {
        SC_HAS_PROCESS(write_tap);
        SC_METHOD(sample);
        sensitive << pins.data.write_clock.pos();
        dont_initialize();
    }

    bytes content;

private:
    void sample() {
        if (!pins_.control.write_enable_n.read()) {
            content.resize(bits_++ / 8 + 1);
            content.back() = static_cast<std::uint8_t>(content.back() << 1 |
                                                       (pins_.data.write_data.read() ? 1 : 0));
        }
    }

    wren::drive_pins& pins_;
    std::size_t bits_ = 0;
};

/// Zeros, the byte sync pattern, the content, its CRC and the pad byte.
void append_area(bytes& out, std::size_t zeros, const bytes& content) {
    out.resize(out.size() + zeros);
    const std::size_t start = out.size();
    out.push_back(0x19);
    out.insert(out.end(), content.begin(), content.end());
    boost::crc_ccitt_type crc;
    crc.process_bytes(&out[start], out.size() - start);
    out.insert(out.end(), {static_cast<std::uint8_t>(crc.checksum() >> 8),
                           static_cast<std::uint8_t>(crc.checksum()), 0});
}

TEST_F(WrenControllerPins, FormatsFromIndexToIndexByTheManualsProcedure) {
    build();
    wren::drive_pins& pins = units[0]->connector().pins();
    const write_tap tap("tap", pins);
    const edge_log<bool> index_edges(pins.data.index_n);
    const edge_log<bool> gate(pins.control.write_enable_n);
    run([&] { good(cdb(0x06, 85 + 2 * 17, 1)); });
    bytes expected;
    for (std::uint8_t sector = 0; sector < 17; ++sector) {
        append_area(expected, 12 + 11, {0, 0, 1, 2, sector});
        append_area(expected, 1 + 11, bytes(512, 0x6c));
        expected.resize(592 * (sector + 1));
    }
    expected.resize(10'080);
    EXPECT_EQ(tap.content, expected);
    ASSERT_EQ(gate.edges.size(), 2U);
    EXPECT_THAT(index_edges.times_of(false),
                testing::IsSupersetOf({gate.edges[0].time, gate.edges[1].time}));
}

TEST_F(WrenControllerPins, ReadsAndUpdatesWithTheTimingOfFigure25) {
    timing.timing = corner::typical;
    wrens[0].clock_gap.typical = 103ns;
    build();
    wren::drive_pins& pins = units[0]->connector().pins();
    const write_tap tap("tap", pins);
    const edge_log<bool> reading(pins.control.read_enable_n);
    const edge_log<bool> writing(pins.control.write_enable_n);
    const bytes data = random_bytes(512);
    run([&] {
        write(1, data);
        read(2);
    });
    // In bits from the sector's pulse. The address field ends at 248, and reads back 6 later.
    const auto place = [](duration time) {
        return std::lround(detail::in_ns(time) * 4.8384e-3) % 80'640 % 4736;
    };
    EXPECT_EQ(place(reading.edges[0].time), 80);
    EXPECT_EQ(place(reading.edges[1].time), 254);
    EXPECT_EQ(place(writing.edges[0].time), 254 + 5);
    EXPECT_EQ(place(reading.edges.rbegin()[1].time), 254 + 11);
    EXPECT_EQ(place(reading.edges.back().time), 254 + 8 * (13 + 515));
    bytes expected;
    append_area(expected, 12, data);
    EXPECT_EQ(tap.content, expected);
}

TEST_F(WrenControllerPins, WorksThroughTwentyFeetOfCableAtTheMaxCorner) {
    wiring = {level::pins, 35ns, 10ns};
    timing.timing = corner::max;
    const bytes data = random_bytes(1024);
    run([&] {
        write(86, data);
        EXPECT_EQ(read(86, 2), data);
        EXPECT_EQ(error_log(), "00 00 00 00 00 00 00 00");
    });
}

}  // namespace
}  // namespace platter::test
