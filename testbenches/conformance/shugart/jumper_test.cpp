// Shugart ES 030467-0 §5 and §6.1: the host bus, selection and reset.
#include "bench.h"

namespace platter::test {
namespace {

TEST_P(Shugart, AnswersOnlyItsOwnId) {
    jumpers.id = 5;
    run([&] {
        EXPECT_EQ(host->execute({5, cdb(0x00)}).status, 0);
        const scsi::result absent = host->execute({4, cdb(0x00)});
        EXPECT_EQ(absent.how, scsi::ending::selection_timeout);
        EXPECT_EQ(absent.status, std::nullopt);
    });
}

TEST_P(Shugart, Has32SectorsOf256BytesWithJumperWOut) {
    jumpers.sector_bytes = 256;
    run([&] {
        good(cdb(0x06, 0, 31));
        EXPECT_EQ(read(31), bytes(256, 0x6c));
        EXPECT_EQ(read(32), bytes(256));
        EXPECT_EQ(outcome(cdb(0x0b, 19'583)), "good");
        EXPECT_EQ(outcome(cdb(0x0b, 19'584)), "a1 00 4c 80");
        EXPECT_EQ(good(cdb(0x10)).size(), 256);
        EXPECT_EQ(outcome(cdb(0xe4)), "good");
    });
}

TEST_P(Shugart, AnswersAPulseOf100NsInPulseMode) {
    jumpers.pulse_selection = true;
    host_options.select_pulse = 100ns;
    run([&] { EXPECT_EQ(read(0), bytes(512)); });
}

TEST_P(Shugart, MissesAShorterPulse) {
    jumpers.pulse_selection = true;
    host_options.select_pulse = 99ns;
    tolerated = {"scsi.selection_pulse_width"};
    run([&] { EXPECT_EQ(send(cdb(0x00)).how, scsi::ending::selection_timeout); });
}

TEST_P(Shugart, IgnoresAPulseInNormalMode) {
    host_options.select_pulse = 100ns;
    tolerated = {"scsi.selection_hold"};
    run([&] { EXPECT_EQ(send(cdb(0x00)).how, scsi::ending::selection_timeout); });
    EXPECT_EQ(findings.clean(), link == level::tlm);
}

TEST_F(ShugartPins, AnswersSelWithin50UsAtItsSlowest) {
    timing.timing = corner::max;
    build();
    const edge_log<bool> sel(host->connector().pins().sense.sel_n);
    const edge_log<bool> bsy(host->connector().pins().sense.bsy_n);
    run([&] { good(cdb(0x00)); });
    const duration response = bsy.times_of(false).at(0) - sel.times_of(false).at(0);
    EXPECT_GT(response, 45us);
    EXPECT_LE(response, 50us);
}

TEST_F(ShugartPins, NeitherDrivesNorMindsParityOrAtn) {
    build();
    edge_log<bool> parity(host->connector().pins().sense.dbp_n);
    run([&] {
        write(0, random_bytes(512));
        EXPECT_EQ(read(0), random_bytes(512));
        EXPECT_THAT(parity.edges, testing::IsEmpty());
        for (const char* line : {"dbp_n", "atn_n"}) {
            board->faults().inject(bus->make_fault({line, line_fault::kind::stuck_low}));
        }
        tolerated = {"scsi.bus_free_release", "scsi.bus_free_to_selection", "scsi.signal_source"};
        EXPECT_EQ(read(0), random_bytes(512));
    });
}

TEST_P(Shugart, WorksWithAHostThatDrivesParityOrSetsControlBits0And1) {
    host_options.parity = true;
    run([&] {
        for (const unsigned control : {1, 2, 3}) {
            good(cdb(0x0a, control * cylinder, 1, control), random_bytes(512, control));
            EXPECT_EQ(good(cdb(0x08, control * cylinder, 1, control)), random_bytes(512, control));
        }
    });
}

// Sector 3's data field passes from 2.97 ms to 3.80 ms after index.
class ShugartReset : public shugart_bench, public testing::WithParamInterface<level> {
protected:
    void reset_within_sector_3() {
        scsi::result cut;
        host->submit({0, cdb(0x0a, 2, 3), bytes(1536, 0xe5)},
                     [&](scsi::result done) { cut = std::move(done); });
        pause_for(3400us);
        host->reset_bus();
        EXPECT_EQ(cut.how, scsi::ending::reset);
        EXPECT_EQ(cut.status, std::nullopt);
        EXPECT_EQ(read(2), bytes(512, 0xe5));
        EXPECT_EQ(read(4), bytes(512));
    }
};

INSTANTIATE_TEST_SUITE_P(, ShugartReset, testing::Values(level::pins, level::tlm), level_name);

TEST_P(ShugartReset, TearsTheSectorUnderTheHeadInHardwareMode) {
    link = GetParam();
    run([&] {
        reset_within_sector_3();
        EXPECT_EQ(outcome(cdb(0x08, 3, 1, no_retry)), "91 00 00 03");
        const bytes torn = good(cdb(0x10));
        EXPECT_EQ(bytes(torn.begin(), torn.begin() + 250), bytes(250, 0xe5));
        EXPECT_EQ(std::count(torn.begin() + 280, torn.end(), 0xe5), 0);
    });
}

TEST_P(ShugartReset, FinishesTheSectorInSoftwareMode) {
    link = GetParam();
    jumpers.software_reset = true;
    run([&] {
        set_parameters("01 32 04 00 80 00 40 08");
        reset_within_sector_3();
        EXPECT_EQ(read(3), bytes(512, 0xe5));
        EXPECT_EQ(outcome(cdb(0x08, 10'404, 1)), "a1 00 28 a4");
    });
}

TEST_P(ShugartReset, StaysOffTheBusWhenASecondResetFollowsAtOnce) {
    link = GetParam();
    jumpers.software_reset = true;
    run([&] {
        host->reset_bus();
        pause_for(1us);
        for (int i = 0; i < 8; ++i) {
            host->start_reset([] {});
            pause_for(25us);
        }
        EXPECT_EQ(outcome(cdb(0x00)), "good");
    });
}

}  // namespace
}  // namespace platter::test
