// CDC 77738386 §11 to §12.3: the phases and conditions of the bus.
#include <platter/base/error.h>

#include "bench.h"
#include "support/scenario_runs.h"

namespace platter::scsi_tests {
namespace {

using ScsiBus = testing::TestWithParam<level>;
INSTANTIATE_TEST_SUITE_P(, ScsiBus, both_levels(), test::level_name);

constexpr const char* unit_ready = "00 00 00 00 00 00";

scsi::initiator_options synchronous(duration period, unsigned offset = 1) {
    scsi::initiator_options options = disconnecting();
    options.sync = {period, offset};
    return options;
}

TEST_P(ScsiBus, EightDevicesShareOneBus) {
    bench rig({GetParam(),
               {disconnecting(7), disconnecting(4), disconnecting(0)},
               {{1}, {2}, {3}, {5}, {6}},
               30ns});
    rig.run([&] {
        std::vector<std::pair<const std::optional<scsi::result>*, bytes>> reads;
        for (unsigned host = 0; host < 3; ++host) {
            for (const unsigned target : {1, 2, 3, 5, 6}) {
                const bytes data = test::random_bytes(1024, host * 8 + target);
                scsi::command write = write_of(1000 * host, data);
                scsi::command read = read_of(1000 * host, 2);
                write.target = read.target = target;
                rig.start(write, host);
                reads.emplace_back(&rig.start(read, host), data);
            }
        }
        pause_for(1s);
        for (const auto& [outcome, data] : reads) {
            ASSERT_TRUE(*outcome);
            EXPECT_EQ((*outcome)->data_in, data);
        }
    });
}

TEST_P(ScsiBus, TheHighestIdWinsAnArbitration) {
    bench rig({GetParam(), {scsi::scsi_host(2), scsi::scsi_host(6), scsi::scsi_host(4)}});
    rig.run([&] {
        const duration began = now();
        const auto& low = rig.start(order_of(unit_ready), 0);
        const auto& high = rig.start(order_of(unit_ready), 1);
        const auto& middle = rig.start(order_of(unit_ready), 2);
        pause_for(10ms);
        EXPECT_EQ(low->start, high->start);
        EXPECT_LT(high->end, middle->end);
        EXPECT_LT(middle->end, low->end);
        std::string contests;
        for (const scsi::bus_event& event : rig.events) {
            if (event.start >= began && event.what == scsi::bus_event::kind::arbitration) {
                contests += meaning(event) + "; ";
            }
        }
        EXPECT_EQ(contests, GetParam() == level::pins ? "IDs 6, 4, 2; IDs 4, 2; ID 2; " : "");
    });
}

TEST_P(ScsiBus, AHostNeedNotArbitrate) {
    scsi::initiator_options host = scsi::scsi_host();
    host.arbitrate = false;
    bench rig({GetParam(), {host}});
    rig.run([&] {
        rig.expect_phases(rig.cdb(unit_ready),
                          "SELECTION, MESSAGE OUT, COMMAND, STATUS, MESSAGE IN, BUS FREE");
    });
}

TEST_P(ScsiBus, AHostWithNoIdIsNeitherLeftNorNegotiatedWith) {
    scsi::initiator_options host = scsi::scsi_host();
    host.send_id = false;
    bench rig({GetParam(), {host}});
    rig.run(
        [&] {
            EXPECT_EQ(told(rig.send(with_messages("c0", "08 05 00 00 01 00"))), "00 | 00");
            EXPECT_EQ(told(rig.send(with_messages("80 01 03 01 4b 01"))), "00 | 07 00");
        },
        {"scsi.sync_negotiation"});
}

TEST_P(ScsiBus, ThreeIdBitsGetNoAnswer) {
    bench rig({GetParam()});
    rig.run(
        [&] {
            EXPECT_EQ(rig.send(order_of(unit_ready, {{misstep::kind::third_id}})).how,
                      ending::selection_timeout);
            EXPECT_EQ(rig.cdb(unit_ready).status, 0);
        },
        {"scsi.selection_ids"});
}

TEST_P(ScsiBus, ASelectionTimesOutAfter250Milliseconds) {
    bench rig({GetParam()});
    rig.run([&] {
        const scsi::result outcome = rig.send({3, from_hex(unit_ready)});
        EXPECT_EQ(outcome.how, ending::selection_timeout);
        EXPECT_GE(outcome.end - outcome.start, 250ms + 200us + 90ns);
        EXPECT_LT(outcome.end - outcome.start, 251ms);
        rig.expect_phases(outcome, "ARBITRATION, SELECTION, BUS FREE");
    });
}

TEST_P(ScsiBus, AReselectionThatTimesOutAbortsItsCommand) {
    bench rig({GetParam()});
    rig.run([&] {
        const scsi::result outcome =
            rig.send(read_of(9000, 1, {{misstep::kind::ignore_reselection}}));
        EXPECT_EQ(outcome.how, ending::abandoned);
        EXPECT_GE(outcome.end - outcome.start, 250ms + 200us + 90ns);
        EXPECT_EQ(rig.sense(), "0b 45 00");
    });
}

TEST_P(ScsiBus, BadParityIsRefusedWithTheJumperIn) {
    bench rig({GetParam()});
    rig.run(
        [&] {
            EXPECT_EQ(rig.send(order_of(unit_ready, {{misstep::kind::bad_selection_parity}})).how,
                      ending::selection_timeout);
            EXPECT_EQ(
                rig.send(order_of(unit_ready, {{misstep::kind::bad_parity, phase::command, 5}}))
                    .status,
                2);
            EXPECT_EQ(rig.sense(), "0b 47 00");
            const misstep last_byte{misstep::kind::bad_parity, phase::data_out, 511};
            EXPECT_EQ(rig.send(write_of(5, bytes(512, 1), {last_byte})).status, 2);
            EXPECT_EQ(rig.sense(), "0b 47 00");
            EXPECT_EQ(rig.send(read_of(5, 1)).data_in, bytes(512));
        },
        {"scsi.parity"});
}

TEST_P(ScsiBus, WithTheJumperOutParityIsSentButNotChecked) {
    scsi::initiator_options host = disconnecting();
    host.parity = false;
    scsi_disk::drive_options disk;
    disk.check_parity = false;
    bench rig({GetParam(), {host}, {disk}});
    rig.run([&] {
        const bytes data = test::random_bytes(512);
        EXPECT_EQ(rig.send(write_of(5, data)).status, 0);
        // This host checks parity, and would have had the block sent again.
        const scsi::result back = rig.send(read_of(5, 1));
        EXPECT_EQ(told(back), "00 | 04 80 00");
        EXPECT_EQ(back.data_in, data);
    });
}

TEST_P(ScsiBus, AttentionIsAnsweredInEveryPhase) {
    bench rig({GetParam(), {scsi::scsi_host()}});
    rig.run([&] {
        const auto phases_with = [&](scsi::command order, const std::string& wanted) {
            const scsi::result outcome = rig.send(std::move(order));
            EXPECT_EQ(told(outcome), "00 | 00");
            rig.expect_phases(
                outcome, "ARBITRATION, SELECTION, MESSAGE OUT, COMMAND, " + wanted + ", BUS FREE");
        };
        phases_with(read_of(0, 1, {attention(phase::command, 0, "08")}),
                    "MESSAGE OUT, DATA IN, STATUS, MESSAGE IN");
        phases_with(read_of(0, 2, {attention(phase::data_in, 7, "08")}),
                    "DATA IN, MESSAGE OUT, DATA IN, STATUS, MESSAGE IN");
        phases_with(write_of(0, bytes(1024), {attention(phase::data_out, 511, "08")}),
                    "DATA OUT, MESSAGE OUT, DATA OUT, STATUS, MESSAGE IN");
        phases_with(order_of(unit_ready, {attention(phase::status, 0, "08")}),
                    "STATUS, MESSAGE OUT, MESSAGE IN");
        phases_with(order_of(unit_ready, {attention(phase::message_in, 0, "08")}),
                    "STATUS, MESSAGE IN, MESSAGE OUT");
    });
}

TEST_P(ScsiBus, AttentionAtReselectionLeadsStraightToMessageOut) {
    bench rig({GetParam()});
    rig.run([&] {
        misstep raised{misstep::kind::attention_at_reselection};
        raised.messages = {0x08};
        const scsi::result outcome = rig.send(read_of(9000, 1, {raised}));
        EXPECT_EQ(told(outcome), "00 | 04 80 00");
        rig.expect_phases(outcome,
                          "ARBITRATION, SELECTION, MESSAGE OUT, COMMAND, MESSAGE IN, BUS FREE, "
                          "ARBITRATION, RESELECTION, MESSAGE OUT, MESSAGE IN, DATA IN, STATUS, "
                          "MESSAGE IN, BUS FREE");
        raised.messages = {0x06};
        EXPECT_EQ(rig.send(read_of(0, 1, {raised})).how, ending::abandoned);
        EXPECT_EQ(told(rig.cdb(unit_ready)), "00 | 00");
    });
}

TEST_P(ScsiBus, AttentionAfterASelectionWithoutItIsIgnored) {
    bench rig({GetParam()});
    rig.run([&] {
        scsi::command order = with_messages("");
        order.missteps = {attention(phase::command, 2, "06")};
        const scsi::result outcome = rig.send(order);
        EXPECT_EQ(told(outcome), "00 | 00");
        rig.expect_phases(outcome, "ARBITRATION, SELECTION, COMMAND, STATUS, MESSAGE IN, BUS FREE");
    });
}

TEST(ScsiPins, TheHostDropsAtnBeforeTheLastMessageBytesAck) {
    bench rig({level::pins, {synchronous(300ns)}});
    scsi::tap& probe = rig.bus.add_tap("probe");
    const test::edge_log<bool> atn_n(probe.sense.atn_n);
    const test::edge_log<bool> req_n(probe.sense.req_n);
    const test::edge_log<bool> ack_n(probe.sense.ack_n);
    rig.run_fresh([&] { EXPECT_EQ(told(rig.cdb("12 00 00 00 00 00")), "00 | 01 03 01 4b 01 00"); });
    // IDENTIFY and the five bytes of the request.
    ASSERT_EQ(atn_n.times_of(true).size(), 1U);
    EXPECT_GE(atn_n.times_of(true)[0], req_n.times_of(false).at(5));
    EXPECT_LT(atn_n.times_of(true)[0], ack_n.times_of(false).at(5));
}

TEST_P(ScsiBus, AResetInAnyPhaseClearsTheBus) {
    bench rig({GetParam(), {synchronous(300ns)}, {{}}, 30ns});
    rig.run([&] {
        for (const phase during : {phase::message_out, phase::command, phase::message_in,
                                   phase::data_in, phase::data_out, phase::status}) {
            const std::vector<misstep> reset{{misstep::kind::reset, during, 0}};
            EXPECT_EQ(rig.send(during == phase::data_out ? write_of(0, bytes(512), reset)
                                                         : read_of(0, 1, reset))
                          .how,
                      ending::reset);
            EXPECT_EQ(rig.sense(), "06 29 00") << to_string(during);
        }
        // From arbitration to the first message, 300 ns at a time.
        for (duration after = 0ns; after < 8us; after += 300ns) {
            const auto& outcome = rig.start(read_of(0, 1));
            pause_for(after);
            rig.hosts[0].reset_bus();
            EXPECT_EQ(outcome->how, ending::reset);
            EXPECT_EQ(rig.sense(), "06 29 00");
        }
    });
}

TEST_P(ScsiBus, AResetClearsCommandsReservationsModesAndAgreements) {
    bench rig({GetParam(), {disconnecting(7), disconnecting(6)}});
    rig.run([&] {
        rig.select_page("01 06 00 01 00 00 00 00");
        rig.send(with_messages("80 01 03 01 4b 01", "16 00 00 00 00 00"));
        const auto& seeking = rig.start(read_of(500'000, 1));
        pause_for(5ms);
        rig.hosts[1].reset_bus();
        pause_for(100ms);
        EXPECT_EQ(seeking->how, ending::reset);
        EXPECT_EQ(told(*seeking), "-- | 04");
        EXPECT_EQ(rig.hosts[0].agreement(0).offset, 0U);
        EXPECT_EQ(rig.sense(0), "06 29 00");
        EXPECT_EQ(rig.sense(1), "06 29 00");
        EXPECT_EQ(rig.cdb("1a 00 01 00 ff 00", {}, 1).data_in.at(15), 8);
        EXPECT_EQ(rig.send(read_of(0, 1)).data_bytes, 512U);
    });
}

TEST_P(ScsiBus, SynchronousTransferRunsAtEachOfTheFourPeriods) {
    std::vector<scsi::initiator_options> hosts;
    for (const duration period : {300ns, 350ns, 400ns, 450ns}) {
        hosts.push_back(synchronous(period));
        hosts.back().id = 8 - static_cast<unsigned>(hosts.size());
    }
    bench rig({GetParam(), hosts, {{}}, 30ns, 10ns});
    rig.run([&] {
        const std::array<duration, 4> periods{300ns, 352ns, 400ns, 452ns};
        for (unsigned host = 0; host < 4; ++host) {
            const bytes data = test::random_bytes(1024, host);
            EXPECT_EQ(rig.send(write_of(7, data), host).status, 0);
            EXPECT_EQ(rig.send(read_of(7, 2), host).data_in, data);
            const scsi::result few = rig.cdb("3c 00 00 00 00 00 00 00 64 00", {}, host);
            const scsi::result more = rig.cdb("3c 00 00 00 00 00 00 04 4c 00", {}, host);
            EXPECT_EQ((more.end - more.start) - (few.end - few.start), 1000 * periods[host]);
        }
    });
}

TEST(ScsiPins, ADeepOffsetRunsAheadOfASlowHostAlikeAtBothLevels) {
    const test::scratch_folder folder;
    const std::string model =
        (folder / test::write_drive(
                      folder, "wren-iv",
                      {{"rules", "scsi1"}, {"sync", {{"period_factors", {50}}, {"offset", 8}}}}))
            .string();
    scsi::initiator_options slow = synchronous(200ns, 15);
    slow.ack_delay = 300ns;
    scsi::initiator_options shallow = synchronous(200ns, 2);
    shallow.id = 6;
    bench pins({level::pins, {slow, shallow}, {{}}, 150ns, 0ns, model});
    bench tlm({level::tlm, {slow, shallow}, {{}}, 150ns, 0ns, model});
    scsi::tap& probe = pins.bus.add_tap("probe");
    const test::edge_log<bool> req_n(probe.sense.req_n);
    const bytes data = test::random_bytes(4096);
    std::vector<std::array<const std::optional<scsi::result>*, 2>> pairs;
    for (unsigned host = 0; host < 2; ++host) {
        for (const scsi::command& order :
             {order_of("03 00 00 00 12 00"), write_of(host * 8, data), read_of(host * 8, 8)}) {
            pairs.push_back({&pins.start(order, host), &tlm.start(order, host)});
        }
    }
    pins.run_fresh([] { pause_for(300ms); });
    for (const auto& [one, other] : pairs) {
        ASSERT_TRUE(*one && *other);
        EXPECT_EQ((*one)->data_in, (*other)->data_in);
        EXPECT_LE(std::chrono::abs((*one)->end - (*other)->end), 1us);
    }
    EXPECT_EQ((*pairs[2][0])->data_in, data);
    EXPECT_EQ((*pairs[5][0])->data_in, data);
    const std::vector<duration> reqs = req_n.times_of(false);
    std::size_t longest_run = 0;
    for (std::size_t i = 1, run = 1; i < reqs.size(); ++i) {
        run = reqs[i] - reqs[i - 1] == 200ns ? run + 1 : 1;
        longest_run = std::max(longest_run, run);
    }
    EXPECT_GE(longest_run, 8U);
    EXPECT_LT(longest_run, 16U);
}

TEST(ScsiPins, TheWiredOrGlitchFoolsNobody) {
    bench rig({level::pins, {disconnecting(7), disconnecting(6)}, {{0}, {1}}, 30ns, 10ns});
    EXPECT_THROW(rig.bus.add_wired_or_glitch(400ns), input_error);
    rig.bus.add_wired_or_glitch(399ns);
    const test::edge_log<bool> bsy_n(rig.bus.add_tap("probe").sense.bsy_n);
    rig.run([&] {
        scsi::command other = read_of(9000, 1);
        other.target = 1;
        const auto& first = rig.start(read_of(9000, 1), 0);
        const auto& second = rig.start(other, 1);
        pause_for(100ms);
        EXPECT_EQ(told(*first), "00 | 04 80 00");
        EXPECT_EQ(told(*second), "00 | 04 80 00");
    });
    // One as the loser of the first arbitration leaves, and one after each reselection.
    std::size_t glitches = 0;
    for (std::size_t i = 1; i < bsy_n.edges.size(); ++i) {
        glitches +=
            !bsy_n.edges[i].value && bsy_n.edges[i].time - bsy_n.edges[i - 1].time == 399ns ? 1 : 0;
    }
    EXPECT_GE(glitches, 3U);
}

TEST_P(ScsiBus, AStallDelaysACommandByItsLength) {
    bench rig({GetParam(), {disconnecting(6), synchronous(300ns)}});
    rig.run([&] {
        for (unsigned host = 0; host < 2; ++host) {
            const scsi::result plain = rig.cdb("12 00 00 00 24 00", {}, host);
            const scsi::result slow = rig.send(
                order_of("12 00 00 00 24 00", {{misstep::kind::stall, phase::data_in, 9, {}, 3ms}}),
                host);
            EXPECT_EQ(slow.data_in, plain.data_in);
            EXPECT_LE(std::chrono::abs((slow.end - slow.start) - (plain.end - plain.start) - 3ms),
                      1us);
        }
    });
}

TEST_P(ScsiBus, ALostAckOrReqHoldsTheBusUntilAReset) {
    bench rig({GetParam()});
    rig.run([&] {
        const auto expect_stuck = [&](const scsi::command& order) {
            const auto& outcome = rig.start(order);
            pause_for(10s);
            EXPECT_FALSE(outcome);
            rig.hosts[0].reset_bus();
            EXPECT_EQ(outcome->data_bytes, 100U);
            EXPECT_EQ(rig.sense(), "06 29 00");
        };
        expect_stuck(read_of(0, 1, {{misstep::kind::lost_ack, phase::data_in, 100}}));
        rig.inject(scsi_disk::bus_error{scsi_disk::bus_error::kind::lost_req, phase::data_in, 100});
        expect_stuck(read_of(0, 1));
        EXPECT_EQ(rig.send(read_of(0, 1)).data_bytes, 512U);
    });
}

TEST_P(ScsiBus, AnUnexpectedBusFreeClearsTheCommandAndLeavesSense) {
    bench rig({GetParam()});
    rig.run(
        [&] {
            rig.inject(
                scsi_disk::bus_error{scsi_disk::bus_error::kind::bus_free, phase::data_in, 600});
            const scsi::result outcome = rig.send(read_of(0, 4));
            EXPECT_EQ(told(outcome), "-- | 04 80");
            EXPECT_EQ(outcome.data_bytes, 600U);
            EXPECT_EQ(rig.sense(), "0b 44 00");
        },
        {"scsi.unexpected_bus_free"});
}

}  // namespace
}  // namespace platter::scsi_tests
