// scsi::driver, as a user's testbench uses it.
#include <platter/scsi/driver.h>

#include "bench.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace platter::scsi_tests {
namespace {

using testing::ElementsAre;

/// Notes the opcode of each command that it sends.
class noting_driver : public scsi::driver {
public:
    using driver::driver;

    std::string take_sent() { return to_hex(std::exchange(sent_, {})); }

private:
    void transmit(scsi::command order, std::function<void(scsi::result)> done) override {
        sent_.push_back(order.cdb[0]);
        driver::transmit(std::move(order), std::move(done));
    }

    bytes sent_;
};

class HostDriver : public testing::TestWithParam<level> {};
INSTANTIATE_TEST_SUITE_P(, HostDriver, both_levels(), test::level_name);

TEST_P(HostDriver, StartsTheMotorAndLearnsTheSize) {
    setup chosen{GetParam()};
    chosen.drives[0].motor_start = chosen.drives[0].cold_start = true;
    chosen.drives[0].block_bytes = 1024;
    bench rig(chosen);
    noting_driver disk(rig.hosts[0], {0});
    rig.run_fresh([&] {
        pause_for(5s);
        EXPECT_TRUE(disk.make_ready().good);
        EXPECT_EQ(disk.take_sent(), "00 03 00 03 1b 00 12 25");
        EXPECT_EQ(disk.block_bytes(), 1024U);
        EXPECT_EQ(disk.blocks(), rig.drives[0].blocks());
    });
}

TEST_P(HostDriver, SplitsATransferAndFillsItsLastBlock) {
    bench rig({GetParam()});
    scsi::driver_options options;
    options.blocks_per_command = 2;
    noting_driver disk(rig.hosts[0], {0}, options);
    bytes data = test::random_bytes(4 * 512 + 7);
    rig.run([&] {
        EXPECT_TRUE(disk.write(100, data).good);
        const scsi::reply back = disk.read(100, 5);
        data.resize(5 * 512);
        EXPECT_TRUE(back.good);
        EXPECT_EQ(back.outcome.data_in, data);
        EXPECT_TRUE(disk.read(100, 0).good);
        EXPECT_EQ(disk.take_sent(), "0a 0a 0a 08 08 08");
    });
}

TEST_P(HostDriver, HidesAUnitAttentionAndStopsAtAnErrorWithItsSense) {
    bench rig({GetParam()});
    scsi::driver_options options;
    options.blocks_per_command = 1;
    noting_driver disk(rig.hosts[0], {0}, options);
    rig.inject(scsi_disk::medium_error{11});
    rig.run_fresh([&] {
        const scsi::reply ended = disk.read(10, 3);
        EXPECT_FALSE(ended.good);
        EXPECT_EQ(disk.take_sent(), "08 03 08 08 03");
        const scsi::sense_data why = ended.sense.value_or(scsi::sense_data{});
        EXPECT_TRUE(why.is(scsi::sense::unrecovered_read));
        EXPECT_EQ(why.information, 11U);
    });
}

TEST_P(HostDriver, APlainOneSendsEachCommandOnce) {
    bench rig({GetParam()});
    noting_driver disk(rig.hosts[0], {0}, scsi::plain_driver());
    rig.run_fresh([&] {
        const scsi::reply ended = disk.read(0, 1);
        EXPECT_EQ(ended.outcome.status, scsi::status::check_condition);
        EXPECT_FALSE(ended.sense_request);
        EXPECT_EQ(disk.take_sent(), "08");
    });
}

TEST_P(HostDriver, WaitsOutBusyWithoutBlockingTheCaller) {
    bench rig(conner(GetParam(), {fast_wide(), scsi::scsi_host(6)}));
    scsi::driver first(rig.hosts[0], {0});
    noting_driver second(rig.hosts[1], {0});
    rig.run([&] {
        std::vector<bool> ends;
        const auto note = [&](const scsi::reply& ended) { ends.push_back(ended.good); };
        first.start_read(4'000'000, 1, note);
        pause_for(500us);
        second.start_write(0, bytes(512), note);
        EXPECT_THAT(ends, ElementsAre());
        pause_for(200ms);
        EXPECT_THAT(ends, ElementsAre(true, true));
        EXPECT_THAT(second.take_sent(), testing::StartsWith("0a 0a"));
    });
}

TEST_P(HostDriver, AbortEndsADisconnectedTransferAndTheRestOfIt) {
    bench rig({GetParam()});
    noting_driver disk(rig.hosts[0], {0});
    rig.run([&] {
        scsi::reply cut{true};
        disk.start_read(500'000, 1000, [&](scsi::reply ended) { cut = std::move(ended); });
        pause_for(3ms);
        EXPECT_FALSE(disk.abort().status);
        EXPECT_FALSE(cut.good);
        EXPECT_EQ(cut.outcome.how, ending::abandoned);
        EXPECT_EQ(disk.take_sent(), "08 00");
        EXPECT_TRUE(disk.read(0, 1).good);
    });
}

TEST_P(HostDriver, ATimeOutResetsTheBusAndSaysWhatWasAwaited) {
    bench rig({GetParam()});
    scsi::driver_options options;
    options.timeout = 100ms;
    scsi::driver disk(rig.hosts[0], {0}, options);
    rig.run([&] {
        const scsi::reply ended = disk.execute(disk.make_command(scsi::opcode::write_6, 0, 1));
        EXPECT_EQ(ended.outcome.how, ending::reset);
        EXPECT_THAT(ended.hang.value_or(""), testing::HasSubstr("waits for byte 1 of DATA OUT"));
        pause_for(1ms);
        EXPECT_TRUE(disk.make_ready().good);
        pause_for(1s);
        EXPECT_EQ(rig.hosts[0].resets(), 1U);
    });
}

TEST(HostDriverAlone, GivesUpOnAnAbsentTargetAndRefusesNonsense) {
    bench rig({level::tlm});
    scsi::driver nobody(rig.hosts[0], {3});
    scsi::driver_options options;
    options.blocks_per_command = 0;
    EXPECT_ANY_THROW(scsi::driver(rig.hosts[0], {0}, options));
    EXPECT_ANY_THROW(nobody.reads(0xffff'ffff, 2));
    rig.run([&] { EXPECT_EQ(nobody.make_ready().outcome.how, ending::selection_timeout); });
}

}  // namespace
}  // namespace platter::scsi_tests
