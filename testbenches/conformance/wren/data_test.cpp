// The drive's read and write chains, against CDC 77711078 §9.0, §13.2.6 and §14.
#include "pin_bench.h"
#include "support/files.h"

namespace platter::test {
namespace {

TEST_P(WrenCorner, UpdatesAndReadsADataFieldAsFigure25Shows) {
    const bytes sector = random_bytes(512);
    run([&] {
        EXPECT_EQ(read_first_sector(), bytes(512));
        read_address();
        clocks(2);
        write(update(sector));
        EXPECT_EQ(read_first_sector(), sector);
    });
}

TEST_P(WrenCorner, FormatsInAFormatOfTheControllersOwn) {
    make_medium = [this] { return wren::medium::blank(model.size); };
    bytes content(10'080);
    const bytes field = from_hex("19 de ad be ef 01 02 03");
    std::copy(field.begin(), field.end(), &content[5023]);
    run([&] {
        EXPECT_EQ(read_address(5000), bytes{});
        await_index();
        write(content);
        EXPECT_EQ(read_address(5000), field);
    });
}

TEST_P(WrenCorner, ReadDataIsZeroUntilThePloHasLockedOn88BitsOfSync) {
    // The first bits after 88 zeros come through. Those after 24 zeros do not.
    bytes content(70);
    content[12] = content[16] = content[28] = 0xff;
    run([&] {
        await_index();
        write(content);
        await_index();
        clocks(3 + 8 * 13);
        control().read_enable_n = false;
        const std::string bits = sample(8 * 20);
        control().read_enable_n = true;
        EXPECT_EQ(std::count(bits.begin(), bits.end(), '1'), 8) << bits;
        EXPECT_GT(bits.find("11111111"), 8 * 15U) << bits;
    });
}

TEST_P(WrenCorner, DataReadsBackAfterTheEncodersDelayAndThreeBitsMore) {
    bytes content(30);
    content[20] = 0x80;
    run([&] {
        await_index();
        write(content);
        await_index();
        const duration index = now();
        clocks(40);
        control().read_enable_n = false;
        sc_core::wait(data().read_data.posedge_event());
        const duration rose = now();
        clocks(1);
        control().read_enable_n = true;
        await_index();
        // The write began three clocks after index. Read clocks may lead by half a period.
        const double delay = 1.0 * (rose - index) / (now() - index) * 80'640 - 3 - 160;
        const std::array<double, 4> expected{2 + 3, 3 + 3, 4 + 2.5, 6};
        EXPECT_NEAR(delay, expected.at(static_cast<int>(GetParam())),
                    GetParam() == corner::random ? 1.51 : 0.01);
    });
}

TEST_P(WrenCorner, TheClockSwitchesWithAGapAndNoShortPulseWheneverTheReadEnds) {
    build();
    const edge_log<bool> clock_edges(data().servo_read_clock);
    run([&] {
        // Sector 0's data is zeros, on which the PLO locks again and again.
        pause_for(90us);
        for (duration length = 6us; length < 18'500ns; length += 47ns) {
            if (now() % 979us > 800us) {
                pause_for(979us - now() % 979us + 200us);
            }
            control().read_enable_n = false;
            pause_for(length);
            control().read_enable_n = true;
            pause_for(1us);
        }
    });
    duration shortest = never;
    duration longest{};
    for (std::size_t i = 1; i < clock_edges.edges.size(); ++i) {
        const duration width = clock_edges.edges[i].time - clock_edges.edges[i - 1].time;
        shortest = std::min(shortest, width);
        longest = std::max(longest, width);
    }
    EXPECT_GE(shortest, 102ns);
    EXPECT_LE(longest, 418ns);
    if (GetParam() == corner::max) {
        EXPECT_GE(longest, 417ns);
    }
}

TEST_P(WrenCorner, AWriteWithNoPadByteLosesItsLastBits) {
    broken = {"wren.read_across_splice"};
    run([&] {
        read_address();
        clocks(2);
        write(update(random_bytes(512), 0));
        EXPECT_EQ(read_first_sector(), bytes{});
    });
}

TEST_P(WrenCorner, AReadAcrossAWriteSpliceGivesBadData) {
    broken = {"wren.read_across_splice"};
    const bytes content = update(random_bytes(512));
    const auto read_through = [this] {
        await_index();
        clocks(80);
        read_field(8, true);
        return read_field(515);
    };
    run([&] {
        // A freshly formatted sector has no splice.
        EXPECT_EQ(read_through().size(), 515U);
        read_address();
        clocks(2);
        write(content);
        EXPECT_NE(read_through(), bytes(content.begin() + 12, content.end() - 1));
    });
    EXPECT_EQ(findings.violations().size(), 1U);
}

TEST_F(WrenDrive, TheSpliceIsThreeBitsWideFromWriteEnable) {
    broken = {"wren.read_across_splice"};
    run([&] {
        const auto crosses = [&](unsigned from, unsigned to) {
            const std::size_t before = findings.violations().size();
            await_index();
            clocks(from);
            control().read_enable_n = false;
            clocks(to - from);
            control().read_enable_n = true;
            pause_for(1us);
            return findings.violations().size() > before;
        };
        await_index();
        clocks(397);
        write(bytes(20));
        // The splice takes bits 400 to 402, and §14.3.1 b keeps one more clear on each side.
        EXPECT_FALSE(crosses(390, 399));
        EXPECT_TRUE(crosses(390, 400));
        EXPECT_TRUE(crosses(403, 410));
        EXPECT_FALSE(crosses(404, 410));
    });
}

TEST_F(WrenDrive, ReportsAPloThatLocksTooLateForAnyField) {
    model.plo_lock.typical = bit_times(120);
    broken = {"wren.read_clock_valid"};
    run([&] {
        EXPECT_EQ(read_address(), bytes{});
        pause_for(1us);
    });
    ASSERT_EQ(findings.violations().size(), 1U);
    EXPECT_GT(findings.violations().front().measured, bit_times(88));
}

TEST_F(WrenDrive, AReadTooSoonAfterAHeadChangeOrAWriteMissesItsField) {
    options.run.timing = corner::max;
    broken = {"wren.head_to_read", "wren.write_to_read"};
    run([&] {
        await_index();
        clocks(80);
        control().head_n = 0b110;
        EXPECT_EQ(read_field(8), bytes{});
        EXPECT_EQ(read_address().size(), 8U);
        await_index();
        clocks(70);
        control().write_enable_n = false;
        pause_for(50ns);
        control().write_enable_n = true;
        clocks(10);
        EXPECT_EQ(read_field(8), bytes{});
        broken.insert("wren.write_clock_lead");
    });
}

class WrenDefect : public wren_pin_bench {
protected:
    using shift = wren::recovery::shift;
    using timing = wren::recovery::timing;

    /// In the data of sector 0 of cylinder 1.
    void spoil(std::optional<wren::recovery> recovered_by) {
        make_medium = [this, recovered_by] {
            wren::medium disks = wren::medium::formatted(model.size);
            disks.add_factory_defect({{1, 0}, 100, 11, recovered_by});
            return disks;
        };
    }
    bool reads_well() { return !read_first_sector().empty(); }
    bool reads_well_with(sc_core::sc_signal<bool>& strobe_n) {
        strobe_n = false;
        const bool well = reads_well();
        pause_for(1us);
        strobe_n = true;
        return well;
    }
};

TEST_F(WrenDefect, OnlyItsStrobeRecoversAMarginalOne) {
    spoil({{shift::none, timing::late}});
    run([&] {
        seek(1, true);
        EXPECT_FALSE(reads_well());
        EXPECT_FALSE(reads_well_with(control().early_plus_n));
        EXPECT_TRUE(reads_well_with(control().late_minus_n));
    });
}

TEST_F(WrenDefect, OnlyItsOffsetRecoversAMarginalOneAndReadyStaysTrue) {
    spoil({{shift::minus, timing::nominal}});
    build();
    const edge_log<bool> ready_edges(data().unit_ready_n);
    run([&] {
        seek(1, true);
        EXPECT_FALSE(reads_well_with(control().late_minus_n));
        for (const bool plus : {true, false}) {
            offset(plus ? control().early_plus_n : control().late_minus_n);
            EXPECT_EQ(reads_well(), !plus);
            pause_for(1us);
            control().offset_strobe_n = true;
        }
        EXPECT_FALSE(reads_well());
    });
    EXPECT_EQ(ready_edges.edges.size(), 3U);
}

TEST_F(WrenDefect, SomeNeedBothAnOffsetAndAStrobe) {
    spoil({{shift::plus, timing::early}});
    run([&] {
        seek(1, true);
        EXPECT_FALSE(reads_well_with(control().early_plus_n));
        offset(control().early_plus_n);
        EXPECT_FALSE(reads_well());
        EXPECT_TRUE(reads_well_with(control().early_plus_n));
    });
}

TEST_F(WrenDefect, AHardOneInvertsItsBitsWhateverIsWrittenThere) {
    spoil(std::nullopt);
    run([&] {
        seek(1, true);
        await_index();
        write(bytes(120));
        await_index();
        clocks(700);
        control().read_enable_n = false;
        const std::string bits = sample(200);
        control().read_enable_n = true;
        // Bit 800 comes three clocks late, and the switch to read clocks leaves one out.
        EXPECT_EQ(bits, std::string(102, '0') + std::string(11, '1') + std::string(87, '0'));
    });
}

}  // namespace
}  // namespace platter::test
