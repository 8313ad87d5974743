// CDC 77738386 §13.1 and §13.2, and the commands that leave the medium alone.
#include "bench.h"
#include "support/files.h"

#include <fmt/core.h>

namespace platter::scsi_tests {
namespace {

using WrenCommands = testing::TestWithParam<level>;
INSTANTIATE_TEST_SUITE_P(, WrenCommands, both_levels(), test::level_name);

constexpr const char* no_op = "00 00 00 00 00 00";

setup two_hosts(level link) {
    return {link, {disconnecting(7), disconnecting(6)}};
}

TEST_P(WrenCommands, UnitAttentionIsReportedOnceToEachInitiator) {
    bench rig({GetParam(), {disconnecting(7), disconnecting(6), disconnecting(5)}});
    rig.run_fresh([&] {
        // INQUIRY leaves it, before and after the CHECK CONDITION.
        EXPECT_EQ(rig.cdb("12 00 00 00 24 00").status, 0);
        EXPECT_EQ(rig.send(write_of(0, bytes(512, 1))).status, 2);
        EXPECT_EQ(rig.cdb("12 00 00 00 24 00").status, 0);
        EXPECT_EQ(rig.sense(), "06 29 00");
        EXPECT_EQ(rig.sense(), "00 00 00");
        EXPECT_EQ(rig.send(read_of(0, 1)).data_in, bytes(512));
        // REQUEST SENSE may come first.
        EXPECT_EQ(rig.sense(1), "06 29 00");
        EXPECT_EQ(rig.cdb(no_op, {}, 1).status, 0);
        // A second command is performed, and the sense is lost.
        EXPECT_EQ(rig.cdb(no_op, {}, 2).status, 2);
        EXPECT_EQ(rig.cdb(no_op, {}, 2).status, 0);
        EXPECT_EQ(rig.sense(2), "00 00 00");
    });
}

TEST_P(WrenCommands, AChangeOfModeGivesTheOthersUnitAttention) {
    bench rig(two_hosts(GetParam()));
    rig.run([&] {
        rig.select_page("01 06 00 08 00 00 00 00");
        EXPECT_EQ(rig.cdb(no_op, {}, 1).status, 0);
        EXPECT_EQ(rig.cdb("ff 00 00 00 00 00", {}, 1).status, 2);
        rig.select_page("01 06 00 03 00 00 00 00");
        EXPECT_EQ(rig.cdb(no_op).status, 0);
        EXPECT_EQ(rig.sense(1), "06 2a 01");
        EXPECT_EQ(rig.sense(1), "00 00 00");
    });
}

TEST_P(WrenCommands, EachInitiatorHasItsOwnSenseUntilItsNextCommand) {
    bench rig(two_hosts(GetParam()));
    rig.run([&] {
        rig.cdb("ff 00 00 00 00 00", {}, 0);
        rig.cdb("08 1f ff ff 01 00", {}, 1);
        EXPECT_EQ(to_hex(rig.cdb("03 00 00 00 ff 00", {}, 1).data_in),
                  "f0 00 05 00 1f ff ff 0a 00 00 00 00 21 00 00 00 00 00");
        EXPECT_EQ(rig.sense(0), "05 20 00");
        rig.cdb("ff 00 00 00 00 00");
        rig.cdb(no_op);
        EXPECT_EQ(rig.sense(), "00 00 00");
    });
}

TEST_P(WrenCommands, OneCommandIsQueuedForEachOfSevenInitiators) {
    setup chosen{GetParam(), {}};
    for (unsigned id = 7; id > 0; --id) {
        chosen.hosts.push_back(disconnecting(id));
    }
    bench rig(chosen);
    rig.run([&] {
        std::vector<const std::optional<scsi::result>*> outcomes{&rig.start(read_of(580'000, 1))};
        for (std::size_t host = 1; host < 7; ++host) {
            outcomes.push_back(&rig.start(order_of(no_op), host));
        }
        pause_for(200ms);
        for (std::size_t host = 0; host < 7; ++host) {
            EXPECT_EQ(told(**outcomes[host]), "00 | 04 80 00");
            EXPECT_GE((*outcomes[host])->end, (*outcomes[host == 0 ? 0 : host - 1])->end);
        }
    });
}

TEST_P(WrenCommands, WhatCannotBeQueuedGetsBusy) {
    bench rig({GetParam(), {disconnecting(7), disconnecting(6), scsi::scsi_host(5)}});
    rig.run([&] {
        const auto& running = rig.start(read_of(580'000, 1));
        pause_for(2ms);
        scsi::command second = order_of("03 00 00 00 12 00");
        second.overlap = true;
        EXPECT_EQ(told(rig.send(second)), "08 | 00");
        EXPECT_EQ(told(rig.cdb(no_op, {}, 2)), "08 | 00");
        EXPECT_EQ(told(rig.cdb("16 00 00 00 00 00", {}, 1)), "08 | 00");
        EXPECT_EQ(told(rig.send(order_of(no_op, {attention(phase::message_in, 0, "07")}), 1)),
                  "08 | 04 00");
        pause_for(100ms);
        EXPECT_EQ(told(*running), "00 | 04 80 00");
        EXPECT_EQ(told(rig.cdb(no_op, {}, 2)), "00 | 00");
    });
}

TEST_P(WrenCommands, OnlyLunZeroExists) {
    bench rig({GetParam()});
    rig.run([&] {
        // IDENTIFY's LUN wins, and without it the CDB's counts.
        EXPECT_EQ(rig.send(with_messages("80", "00 20 00 00 00 00")).status, 0);
        EXPECT_EQ(rig.send(with_messages("81", no_op)).status, 2);
        EXPECT_EQ(rig.send(with_messages("", "00 20 00 00 00 00")).status, 2);
        const scsi::result sense = rig.send(with_messages("81", "03 00 00 00 12 00"));
        EXPECT_EQ(sense.status, 0);
        EXPECT_EQ(to_hex({sense.data_in.at(2), sense.data_in.at(12)}), "05 25");
        const scsi::result inquiry = rig.send(with_messages("", "12 e0 00 00 24 00"));
        EXPECT_EQ(inquiry.status, 0);
        EXPECT_EQ(inquiry.data_in.at(0), 0x7f);
        EXPECT_EQ(rig.sense(), "00 00 00");
    });
}

TEST_P(WrenCommands, ReservedBitsLinkingAndRelativeAddressesAreIllegal) {
    bench rig({GetParam()});
    rig.run([&] {
        for (const char* cdb :
             {"00 01 00 00 00 00", "00 00 00 80 00 00", "12 00 01 00 24 00", "0a 00 00 00 01 01",
              "0a 00 00 00 01 02", "0a 00 00 00 01 80", "2a 01 00 00 00 00 00 00 01 00",
              "2a 00 00 00 00 00 01 00 01 00", "2a 00 00 00 00 00 00 00 01 01"}) {
            EXPECT_EQ(rig.error_of(cdb, bytes(512, 1)), "05 24 00") << cdb;
        }
        EXPECT_EQ(rig.send(read_of(0, 1)).data_in, bytes(512));
    });
}

TEST_P(WrenCommands, EveryOtherOpcodeIsIllegal) {
    const bytes known =
        from_hex("00 01 03 04 07 08 0a 0b 12 15 16 17 1a 1b 1c 1d 25 28 2a 2b 2f 37 3b 3c");
    bench rig({GetParam()});
    rig.run([&] {
        for (unsigned opcode = 0; opcode < 256; ++opcode) {
            if (std::count(known.begin(), known.end(), opcode) == 0) {
                EXPECT_EQ(rig.error_of(fmt::format("{:02x} 00 00 00 00 00 00 00 00 00", opcode)),
                          "05 20 00");
            }
        }
    });
}

TEST_P(WrenCommands, AnAllocationLengthCutsTheDataAndNeverPadsIt) {
    bench rig({GetParam()});
    rig.run([&] {
        for (const auto& [pattern, length] : std::vector<std::pair<const char*, std::size_t>>{
                 {"12 00 00 00 {:02x} 00", 36},
                 {"03 00 00 00 {:02x} 00", 18},
                 {"1a 00 3f 00 {:02x} 00", 92},
                 {"1c 00 00 00 {:02x} 00", 8},
                 {"37 00 1d 00 00 00 00 00 {:02x} 00", 4}}) {
            bytes whole = rig.cdb(fmt::format(fmt::runtime(pattern), 255)).data_in;
            EXPECT_EQ(whole.size(), length) << pattern;
            whole.resize(3);
            EXPECT_EQ(rig.cdb(fmt::format(fmt::runtime(pattern), 3)).data_in, whole);
        }
        EXPECT_EQ(rig.cdb("12 00 00 00 00 00").data_bytes, 0U);
        EXPECT_EQ(rig.cdb("03 00 00 00 00 00").data_bytes, 4U);
    });
}

TEST_P(WrenCommands, AReservationKeepsOthersOut) {
    bench rig({GetParam(), {disconnecting(7), disconnecting(6), disconnecting(5)}});
    rig.run([&] {
        EXPECT_EQ(rig.cdb("16 00 00 00 00 00").status, 0);
        EXPECT_EQ(rig.send(read_of(0, 1), 1).status, 0x18);
        EXPECT_EQ(rig.cdb("16 00 00 00 00 00", {}, 1).status, 0x18);
        EXPECT_EQ(rig.cdb("12 00 00 00 24 00", {}, 1).status, 0);
        EXPECT_EQ(rig.cdb("17 00 00 00 00 00", {}, 1).status, 0);
        EXPECT_EQ(rig.cdb(no_op, {}, 1).status, 0x18);
        EXPECT_EQ(rig.cdb(no_op).status, 0);
        // For ID 5 as a third party, which only its maker can release.
        EXPECT_EQ(rig.cdb("16 1a 00 00 00 00").status, 0);
        EXPECT_EQ(rig.cdb(no_op).status, 0x18);
        EXPECT_EQ(rig.cdb(no_op, {}, 2).status, 0);
        rig.cdb("17 00 00 00 00 00", {}, 2);
        EXPECT_EQ(rig.cdb(no_op, {}, 1).status, 0x18);
        rig.cdb("17 1a 00 00 00 00");
        EXPECT_EQ(rig.cdb(no_op, {}, 1).status, 0);
    });
}

TEST_P(WrenCommands, TheMotorStartJumperWaitsForStartUnit) {
    scsi_disk::drive_options disk;
    disk.motor_start = true;
    bench rig({GetParam(), {disconnecting()}, {disk}});
    rig.run([&] {
        pause_for(60s);
        EXPECT_EQ(rig.error_of(no_op), "02 04 02");
        EXPECT_EQ(rig.cdb("12 00 00 00 24 00").status, 0);
        EXPECT_EQ(told(rig.cdb("1b 01 00 00 01 00")), "00 | 00");
        EXPECT_EQ(rig.error_of("08 00 00 00 01 00"), "02 04 01");
        EXPECT_EQ(told(rig.cdb("1b 00 00 00 01 00")), "00 | 04 80 00");
        EXPECT_GT(now(), 80s);
        EXPECT_EQ(rig.cdb(no_op).status, 0);
        rig.cdb("1b 00 00 00 00 00");
        EXPECT_EQ(rig.error_of(no_op), "02 04 02");
    });
}

TEST_P(WrenCommands, WithoutThatJumperItIsReadyWithin39Seconds) {
    scsi_disk::drive_options disk;
    disk.cold_start = true;
    bench rig({GetParam(), {disconnecting()}, {disk}});
    rig.run([&] {
        EXPECT_EQ(rig.error_of(no_op), "02 04 01");
        pause_for(39s - now());
        EXPECT_EQ(rig.cdb(no_op).status, 0);
    });
}

TEST_P(WrenCommands, ModePagesHaveCurrentChangeableDefaultAndSavedValues) {
    bench rig({GetParam()});
    rig.run([&] {
        const auto cache_bits = [&] {
            bytes bits;
            for (const char* control : {"38", "78", "b8", "f8"}) {
                bits.push_back(rig.cdb(fmt::format("1a 00 {} 00 ff 00", control)).data_in.at(14));
            }
            return to_hex(bits);
        };
        const std::string page = "38 0e 10 00 00 00 00 00 00 00 00 00 00 00 00 00";
        EXPECT_EQ(cache_bits(), "00 10 00 00");
        rig.select_page(page);
        EXPECT_EQ(cache_bits(), "10 10 00 00");
        EXPECT_EQ(rig.cdb("15 11 00 00 14 00", from_hex("00 00 00 00 " + page)).status, 0);
        rig.hosts[0].reset_bus();
        rig.sense();
        EXPECT_EQ(cache_bits(), "10 10 00 10");
        for (const auto& [code, length] :
             {std::pair{1, 6}, {2, 10}, {3, 22}, {4, 18}, {0x38, 14}}) {
            const bytes data = rig.cdb(fmt::format("1a 00 {:02x} 00 ff 00", code)).data_in;
            EXPECT_EQ(data.size(), 14U + length);
            EXPECT_EQ(data.at(13), length);
        }
    });
}

TEST_P(WrenCommands, ModeSelectTakesAListWholeOrNotAtAll) {
    bench rig({GetParam()});
    rig.run([&] {
        const bytes before = rig.cdb("1a 00 3f 00 ff 00").data_in;
        const auto error_with = [&](const std::string& list) {
            const bytes data = from_hex(list);
            return rig.error_of(fmt::format("15 10 00 00 {:02x} 00", data.size()), data);
        };
        const std::string good = "00 00 00 00 01 06 04 01 00 00 00 00 ";
        EXPECT_EQ(error_with(good + "08 02 00 00"), "05 26 00");
        EXPECT_EQ(error_with(good + "02 02 00 00"), "05 26 00");
        EXPECT_EQ(error_with(good + "01 06 00 00 09 00 00 00"), "05 26 00");
        EXPECT_EQ(error_with(good + "02 0a 00"), "05 1a 00");
        EXPECT_EQ(error_with("00 00 00 08 00"), "05 1a 00");
        EXPECT_EQ(error_with("00 00 00 08 00 00 00 00 00 00 00 ff"), "05 26 00");
        EXPECT_EQ(error_with("00 00 00 08 00 00 00 00 00 00 08 01"), "05 26 00");
        EXPECT_EQ(rig.error_of("1a 00 08 00 ff 00"), "05 24 00");
        EXPECT_EQ(rig.cdb("15 10 00 00 5c 00", before).status, 0);
        EXPECT_EQ(rig.cdb("1a 00 3f 00 ff 00").data_in, before);
    });
}

TEST_P(WrenCommands, TheBufferCommandsReachTheRealBuffer) {
    bench rig({GetParam()});
    rig.run([&] {
        bytes data = test::random_bytes(4 + 3000);
        EXPECT_EQ(rig.cdb("3b 00 00 00 00 00 00 0b bc 00", data).status, 0);
        std::copy_n(from_hex("00 00 80 00").begin(), 4, data.begin());
        EXPECT_EQ(rig.cdb("3c 00 00 00 00 00 00 0b bc 00").data_in, data);
        EXPECT_EQ(rig.error_of("3b 00 00 00 00 00 00 80 05 00"), "05 24 00");
        rig.send(write_of(0, bytes(512, 0x5a)));
        EXPECT_EQ(to_hex(rig.cdb("3c 00 00 00 00 00 00 00 06 00").data_in), "00 00 80 00 5a 5a");
    });
}

TEST_P(WrenCommands, TheSelfTestPassesOffTheBus) {
    bench rig({GetParam()});
    rig.run([&] {
        EXPECT_EQ(told(rig.cdb("1d 04 00 00 00 00")), "00 | 04 80 00");
        EXPECT_EQ(to_hex(rig.cdb("1c 00 00 00 08 00").data_in), "00 06 00 00 00 00 00 00");
    });
}

}  // namespace
}  // namespace platter::scsi_tests
