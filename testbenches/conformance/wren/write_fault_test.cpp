// CDC 77711078 §13.2.4: each cause of a write fault, its latch, and the writing that it inhibits.
#include "pin_bench.h"

namespace platter::test {
namespace {

class WrenWriteFault : public wren_pin_bench {
protected:
    WrenWriteFault() { model.rtz_extra.typical = 1ms; }

    /// Writes ones over sector 0 between `provoke` and `undo`.
    void expect_fault(const std::function<void()>& provoke, const std::function<void()>& undo) {
        run([&] {
            read_address();
            await_index();
            pause_for(15'500us);
            provoke();
            await_index();
            EXPECT_FALSE(faulted());
            write(bytes(100, 0xff));
            EXPECT_TRUE(faulted());
            undo();
            pause_for(1ms);
            expect_latched_until_rtz();
            EXPECT_EQ(read_first_sector(), bytes(512));
        });
    }

    void expect_latched_until_rtz() {
        control().select_n = 7;
        pause_for(2us);
        EXPECT_FALSE(faulted());
        select(0);
        EXPECT_TRUE(faulted());
        control().rtz_n = false;
        pause_for(501ns);
        EXPECT_FALSE(faulted());
        control().rtz_n = true;
        await_ready(now());
    }
};

TEST_F(WrenWriteFault, WriteCurrentIsAbsent) {
    expect_fault([this] { inject({ailment::no_write_current}, 2ms); }, [] { pause_for(1ms); });
}

TEST_F(WrenWriteFault, WriteDataIsAbsent) {
    broken = {"wren.write_clock_lead"};
    run([&] {
        control().write_enable_n = false;
        pause_for(2us);
        EXPECT_TRUE(faulted());
        pause_for(200us);
        control().write_enable_n = true;
        pause_for(1us);
        expect_latched_until_rtz();
        EXPECT_EQ(read_first_sector(), bytes(512));
    });
}

TEST_F(WrenWriteFault, TheDriveIsNotReady) {
    broken = {"wren.write_when_not_ready"};
    expect_fault([this] { steps(1, true); }, [this] { await_ready(now()); });
}

TEST_F(WrenWriteFault, TheHeadIsInvalid) {
    model = wren::load_drive("wren-9415-19");
    broken = {"wren.invalid_head"};
    expect_fault([this] { select_head(3); }, [this] { select_head(0); });
}

TEST_F(WrenWriteFault, SeveralHeadsAreSelectedInside) {
    expect_fault([this] { inject({ailment::multiple_heads}, 2ms); }, [] { pause_for(1ms); });
}

TEST_F(WrenWriteFault, ReadEnableIsTrue) {
    broken = {"wren.read_with_write", "wren.read_across_splice"};
    expect_fault([this] { control().read_enable_n = false; },
                 [this] { control().read_enable_n = true; });
}

TEST_F(WrenWriteFault, OffsetStrobeIsTrue) {
    broken = {"wren.write_in_offset"};
    expect_fault([this] { offset(control().late_minus_n); },
                 [this] { control().offset_strobe_n = true; });
}

TEST_F(WrenWriteFault, WriteCurrentFlowsWithNoWriteEnable) {
    run([&] {
        inject({ailment::write_fault}, 15ms);
        EXPECT_TRUE(faulted());
        // §13.1.6: RTZ resets the latch only if the fault no longer exists.
        return_to_zero();
        EXPECT_TRUE(faulted());
        pause_for(5ms);
        expect_latched_until_rtz();
    });
}

TEST_F(WrenWriteFault, PowerSequencingClearsItAndNothingIsWrittenMeanwhile) {
    broken = {"wren.write_when_not_ready", "wren.write_clock_lead"};
    run([&] {
        inject({ailment::write_fault}, 1us);
        seek(1, true);
        pause_for(10us);
        EXPECT_TRUE(faulted());
        inject({ailment::power_loss}, 30ms);
        control().write_enable_n = false;
        pause_for(20ms);
        control().write_enable_n = true;
        EXPECT_THAT(await_ready(now()), testing::AllOf(testing::Gt(20s), testing::Lt(35s)));
        EXPECT_FALSE(faulted());
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 0, 0, 0}));
    });
}

}  // namespace
}  // namespace platter::test
