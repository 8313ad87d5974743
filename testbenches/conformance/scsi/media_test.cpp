// The WREN IV's medium, mechanics and buffer: CDC 77738386 §9 and §13.2.
#include <platter/base/detail/byte_order.h>

#include "bench.h"
#include "support/files.h"

#include <fmt/core.h>

namespace platter::scsi_tests {
namespace {

using WrenMedia = testing::TestWithParam<level>;
INSTANTIATE_TEST_SUITE_P(, WrenMedia, both_levels(), test::level_name);

using flaw = scsi_disk::medium_error;
constexpr const char* read_capacity = "25 00 00 00 00 00 00 00 00 00";
constexpr const char* read_ahead_on = "38 0e 10 00 00 00 00 00 00 00 00 00 00 00 00 00";

duration time_of(const scsi::result& outcome) {
    EXPECT_EQ(outcome.status, 0);
    return outcome.end - outcome.start;
}

std::string defect_list(bench& rig, const char* choice) {
    return to_hex(rig.cdb(fmt::format("37 00 {} 00 00 00 00 00 ff 00", choice)).data_in);
}

scsi::initiator_options quick_host() {
    scsi::initiator_options host = disconnecting();
    host.sync = {300ns, 1};
    return host;
}

TEST_P(WrenMedia, BlocksRunFromZeroToTheCapacity) {
    bench rig({GetParam()});
    rig.run([&] {
        EXPECT_EQ(to_hex(rig.cdb(read_capacity).data_in), "00 08 f4 0b 00 00 02 00");
        EXPECT_EQ(to_hex(rig.cdb("25 00 00 00 00 05 00 00 01 00").data_in),
                  "00 00 01 dc 00 00 02 00");
        const bytes data = test::random_bytes(512);
        EXPECT_EQ(rig.cdb("0a 08 f4 0b 01 00", data).status, 0);
        EXPECT_EQ(rig.send(read_of(wren_blocks - 1, 1)).data_in, data);
        EXPECT_EQ(rig.error_of("08 08 f4 0c 01 00"), "05 21 00");
        EXPECT_EQ(rig.error_of("0a 08 f4 0b 02 00", bytes(1024)), "05 21 00");
        EXPECT_EQ(rig.error_of("28 00 ff ff ff ff 00 00 02 00"), "05 21 00");
        EXPECT_EQ(rig.error_of("2b 00 00 08 f4 0c 00 00 00 00"), "05 21 00");
        EXPECT_EQ(rig.cdb("08 08 f4 0b 01 00").data_in, data);
    });
}

TEST_P(WrenMedia, ALengthOfZeroIs256BlocksOrNone) {
    bench rig({GetParam()});
    rig.run([&] {
        EXPECT_EQ(rig.cdb("08 00 00 00 00 00").data_bytes, 256U * 512);
        EXPECT_EQ(told(rig.send(read_of(9, 0))), "00 | 00");
    });
}

TEST_P(WrenMedia, ALongTransferDisconnectsWhenTheBufferIsFullOrEmpty) {
    bench rig({GetParam(), {quick_host()}});
    rig.run([&] {
        const bytes data = test::random_bytes(100 * 512);
        // It takes 64 blocks as it seeks, 32 when those have been written, and then the rest.
        EXPECT_EQ(told(rig.send(write_of(477 * 400, data))), "00 | 02 04 80 02 04 80 00");
        EXPECT_EQ(rig.send(read_of(477 * 400, 100)).data_in, data);
    });
}

TEST(WrenMechanics, TheOuterZoneIsFasterThanTheInner) {
    bench rig({level::tlm, {quick_host()}});
    rig.run([&] {
        // Norsk Data ND-814009: 15 and 9 Mbit/s at the head, of which the gaps take a part.
        for (const auto& [lba, megabits] : {std::pair{0U, 15.0}, {wren_blocks - 10'000, 9.0}}) {
            const double rate =
                9000 * 512 * 8.0 / static_cast<double>(time_of(rig.send(read_of(lba, 9000))) / 1us);
            EXPECT_LT(rate, megabits * 0.9);
            EXPECT_GT(rate, megabits * 0.75);
        }
    });
}

TEST(WrenMechanics, ABlockThatFindsTheBufferFullWaitsForItsNextPass) {
    scsi::initiator_options host = quick_host();
    host.disconnect = false;
    bench rig({level::tlm, {host}});
    rig.run([&] {
        // Each starts at the same angle, and the buffer fills while the host stalls.
        const auto time_for = [&](unsigned blocks, duration stall) {
            pause_for(50ms - now() % 50ms);
            return time_of(rig.send(
                read_of(0, blocks, {{misstep::kind::stall, phase::data_in, 0, {}, stall}})));
        };
        duration last_that_fits{};
        duration first_that_does_not{};
        for (duration stall = 100ms; stall < 100ms + revolution; stall += 1ms) {
            last_that_fits = std::max(last_that_fits, time_for(64, stall) - time_for(63, stall));
            first_that_does_not =
                std::max(first_that_does_not, time_for(65, stall) - time_for(64, stall));
        }
        EXPECT_LT(last_that_fits, 200us);
        EXPECT_GT(first_that_does_not, 5ms);
    });
}

TEST(WrenMechanics, TheAverageSeekIs16Point5Milliseconds) {
    bench rig({level::tlm, {scsi::scsi_host()}});
    rig.run([&] {
        std::vector<std::uint32_t> firsts{0};
        while (firsts.back() < wren_blocks) {
            bytes cdb = read_of(firsts.back(), 1).cdb;
            cdb[0] = 0x25;
            firsts.push_back(detail::big_endian(rig.send({0, cdb}).data_in.data(), 4) + 1);
        }
        ASSERT_EQ(firsts.size(), 1365U + 1);
        const auto seek = [&](std::size_t cylinder) {
            bytes cdb = read_of(firsts[cylinder], 0).cdb;
            cdb[0] = 0x2b;
            return time_of(rig.send({0, cdb}));
        };
        const duration overhead = seek(0);
        duration sum{};
        for (std::int64_t distance = 1; distance < 1365; ++distance) {
            sum += (seek(distance) - overhead) * (1365 - distance);
            seek(0);
        }
        EXPECT_LT(std::chrono::abs(sum / (1365 * 1364 / 2) - 16'500us), 10us);
        seek(1364);
        EXPECT_GT(time_of(rig.cdb("01 00 00 00 00 00")), 30ms);
        EXPECT_LT(time_of(rig.cdb("0b 00 00 00 00 00")), 2ms);
    });
}

TEST_P(WrenMedia, ReadAheadServesTheNextBlocksFromTheBuffer) {
    bench rig({GetParam()});
    rig.run([&] {
        const bytes data = test::random_bytes(8 * 512);
        rig.send(write_of(100, data));
        rig.send(read_of(100, 4));
        EXPECT_GT(time_of(rig.send(read_of(104, 4))), revolution / 2);
        rig.select_page(read_ahead_on);
        rig.send(read_of(100, 4));
        const scsi::result hit = rig.send(read_of(104, 4));
        EXPECT_EQ(told(hit), "00 | 00");
        EXPECT_LT(time_of(hit), 3ms);
        EXPECT_EQ(hit.data_in, bytes(data.begin() + 2048, data.end()));
        // It stops once the buffer's 64 blocks are full.
        pause_for(100ms);
        EXPECT_EQ(told(rig.send(read_of(108 + 63, 1))), "00 | 00");
        pause_for(100ms);
        EXPECT_EQ(told(rig.send(read_of(172 + 65, 1))), "00 | 04 80 00");
        // A write is never hidden by what was read before it.
        rig.send(write_of(240, bytes(512, 7)));
        EXPECT_EQ(rig.send(read_of(240, 1)).data_in, bytes(512, 7));
    });
}

TEST_P(WrenMedia, AnyBlockSizeCanBeFormatted) {
    bench rig({GetParam()});
    rig.run([&] {
        rig.send(write_of(3, bytes(512, 1)));
        for (const unsigned size : {256U, 517U, 2048U}) {
            bytes list = from_hex("00 00 00 08 00 00 00 00");
            detail::append_big_endian(list, size, 4);
            EXPECT_EQ(rig.cdb("15 00 00 00 0c 00", list).status, 0);
            // Norsk Data ND-814009: about 16 minutes.
            EXPECT_LT(std::chrono::abs(time_of(rig.cdb("04 00 00 00 00 00")) - 16min), 30s);
            const bytes capacity = rig.cdb(read_capacity).data_in;
            EXPECT_EQ(detail::big_endian(&capacity.at(4), 4), size);
            const std::uint32_t last = detail::big_endian(capacity.data(), 4);
            const bytes data = test::random_bytes(std::size_t{3} * size);
            EXPECT_EQ(rig.send(write_of(last - 2, data, {}, size)).status, 0);
            EXPECT_EQ(rig.send(read_of(last - 2, 3)).data_in, data);
            EXPECT_EQ(rig.send(read_of(0, 7)).data_in, bytes(std::size_t{7} * size));
        }
    });
}

TEST_P(WrenMedia, AFormatThatIsCutShortLeavesTheMediumUnformatted) {
    bench rig({GetParam()});
    rig.run([&] {
        rig.start(order_of("04 00 00 00 00 00"));
        pause_for(1min);
        rig.hosts[0].reset_bus();
        rig.sense();
        EXPECT_EQ(rig.error_of("08 00 00 00 01 00"), "03 31 00");
        rig.cdb("04 00 00 00 03 00");
        // At an interleave of 3, one track takes three revolutions.
        EXPECT_GT(time_of(rig.cdb("2f 00 00 00 00 00 00 00 35 00")),
                  2 * revolution + revolution / 2);
    });
}

TEST_P(WrenMedia, ABadBlockIsReportedUntilItIsReassigned) {
    bench rig({GetParam()});
    rig.run([&] {
        const bytes data = test::random_bytes(4 * 512);
        rig.send(write_of(60, data));
        rig.inject(flaw{62});
        const scsi::result failed = rig.send(read_of(60, 4));
        EXPECT_EQ(failed.data_in, bytes(data.begin(), data.begin() + 1024));
        EXPECT_GT(failed.end - failed.start, 8 * revolution);
        EXPECT_EQ(to_hex(rig.cdb("03 00 00 00 0e 00").data_in),
                  "f0 00 03 00 00 00 3e 0a 00 00 00 00 11 00");
        EXPECT_EQ(rig.error_of("2f 00 00 00 00 3c 00 00 04 00"), "03 11 00");
        // Two blocks of one track: the second goes to another track's spare.
        EXPECT_EQ(
            rig.cdb("07 00 00 00 00 00", from_hex("00 00 00 08 00 00 00 3d 00 00 00 3e")).status,
            0);
        EXPECT_EQ(rig.send(read_of(60, 4)).data_in, data);
        EXPECT_EQ(defect_list(rig, "0d"),
                  "00 0d 00 10 00 00 00 01 00 00 00 08 00 00 00 01 00 00 00 09");
        // The grown list outlives a format, unless that brings a complete list.
        rig.cdb("04 00 00 00 00 00");
        EXPECT_EQ(rig.send(read_of(62, 1)).status, 0);
        rig.cdb("04 1d 00 00 00 00", from_hex("00 00 00 08 00 00 02 03 00 00 00 04"));
        EXPECT_EQ(defect_list(rig, "0d"), "00 0d 00 08 00 00 02 03 00 00 00 04");
        EXPECT_EQ(rig.error_of("08 00 00 3e 01 00"), "03 11 00");
    });
}

TEST_P(WrenMedia, SparesAreProgrammableAndCanRunOut) {
    scsi_disk::drive_options disk;
    disk.defects = {{0, 0, 600}};
    bench rig({GetParam(), {disconnecting()}, {disk}});
    rig.run([&] {
        EXPECT_EQ(defect_list(rig, "14"), "00 14 00 08 00 00 00 00 00 00 02 58");
        EXPECT_EQ(defect_list(rig, "15"), "00 15 00 08 00 00 00 00 00 00 00 01");
        EXPECT_EQ(rig.error_of("37 00 10 00 00 00 00 00 ff 00"), "01 1c 00");
        const auto format_with = [&](unsigned sectors, unsigned tracks) {
            rig.select_page(fmt::format("03 16 00 00 00 {:02x} 00 00 00 {:02x} {}", sectors, tracks,
                                        to_hex(bytes(14))));
            return rig.cdb("04 00 00 00 00 00").status;
        };
        EXPECT_EQ(format_with(0, 0), 2);
        EXPECT_EQ(rig.sense(), "03 32 00");
        EXPECT_EQ(format_with(0, 1), 0);
        EXPECT_EQ(rig.drives[0].blocks(), wren_blocks + 1365 * 9 - 32);
        // The primary defect has one of that track's 32 sectors.
        bytes list = from_hex("00 00 00 80");
        for (std::uint32_t lba = 100; lba < 132; ++lba) {
            detail::append_big_endian(list, lba, 4);
        }
        EXPECT_EQ(rig.cdb("07 00 00 00 00 00", list).status, 2);
        EXPECT_EQ(to_hex(rig.cdb("03 00 00 00 0d 00").data_in),
                  "f0 00 03 00 00 00 83 0a 00 00 00 00 32");
    });
}

TEST_P(WrenMedia, PageOneSteersRecovery) {
    bench rig({GetParam()});
    rig.run([&] {
        const auto read_with = [&](const char* bits) {
            rig.select_page(fmt::format("01 06 {} 02 00 00 00 00", bits));
            const std::size_t blocks = rig.send(read_of(10, 3)).data_bytes / 512;
            return fmt::format("{} blocks, {}", blocks, rig.sense());
        };
        rig.inject(flaw{11, flaw::kind::correctable});
        EXPECT_EQ(read_with("00"), "3 blocks, 00 00 00");
        EXPECT_EQ(read_with("04"), "3 blocks, 01 18 00");
        EXPECT_EQ(read_with("06"), "2 blocks, 01 18 00");
        EXPECT_EQ(read_with("01"), "1 blocks, 03 11 00");
        EXPECT_EQ(read_with("21"), "2 blocks, 03 11 00");
        EXPECT_EQ(read_with("44"), "3 blocks, 01 18 02");
        EXPECT_EQ(read_with("04"), "3 blocks, 00 00 00");

        fault_schedule twice;
        twice.reads = {{0, 11}, 2};
        rig.inject(flaw{11}, twice);
        EXPECT_EQ(read_with("04"), "3 blocks, 01 17 01");

        rig.inject(flaw{20, flaw::kind::missing_id});
        EXPECT_EQ(rig.error_of("0a 00 00 13 03 00", bytes(1536, 1)), "03 14 01");
        rig.select_page("01 06 84 02 00 00 00 00");
        EXPECT_EQ(rig.error_of("0a 00 00 13 03 00", bytes(1536, 2)), "01 0c 01");
        EXPECT_EQ(rig.send(read_of(19, 3)).data_in, bytes(1536, 2));
    });
}

}  // namespace
}  // namespace platter::scsi_tests
