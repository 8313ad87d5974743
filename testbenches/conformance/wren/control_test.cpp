// The drive's command cable and its clocks, against CDC 77711078.
#include <platter/core/detail/message_socket.h>
#include <platter/wren/detail/message.h>

#include "pin_bench.h"

namespace platter::test {
namespace {

using testing::AllOf;
using testing::Each;
using testing::Ge;
using testing::Le;

std::vector<duration> intervals_of(const std::vector<duration>& times) {
    std::vector<duration> intervals;
    for (std::size_t i = 1; i < times.size(); ++i) {
        intervals.push_back(times[i] - times[i - 1]);
    }
    return intervals;
}

TEST_P(WrenCorner, GivesIndexAnd10080ByteClocksOfEightServoClocks) {
    build();
    const edge_log<bool> index_edges(data().index_n);
    const edge_log<bool> byte_edges(data().byte_clock_n);
    const edge_log<bool> clock_edges(data().servo_read_clock);
    run([] { pause_for(17ms); });
    const std::vector<duration> index_times = index_edges.times_of(false);
    ASSERT_EQ(index_times.size(), 2U);
    const auto in_revolution = [&](const std::vector<duration>& times) {
        return std::count_if(times.begin(), times.end(), [&](duration time) {
            return time >= index_times[0] && time < index_times[1];
        });
    };
    EXPECT_EQ(in_revolution(byte_edges.times_of(false)), 10'080);
    EXPECT_EQ(in_revolution(clock_edges.times_of(true)), 80'640);
    const double rpm = 60e9 / detail::in_ns(index_times[1] - index_times[0]);
    const std::array<double, 4> expected{3636, 3600, 3564, 3600};
    EXPECT_NEAR(rpm, expected.at(static_cast<int>(GetParam())),
                GetParam() == corner::random ? 36.001 : 0.001);
    EXPECT_THAT(index_edges.times_of(true)[1] - index_times[1], AllOf(Ge(1637ns), Le(1671ns)));
    EXPECT_THAT(intervals_of(clock_edges.times_of(true)), Each(AllOf(Ge(204ns), Le(209ns))));
}

TEST_P(WrenCorner, BecomesReadyOnTrack0Within35Seconds) {
    options.cold_start = true;
    build();
    const edge_log<bool> byte_edges(data().byte_clock_n);
    run([&] {
        EXPECT_THAT(await_ready(0ns), AllOf(Ge(20s), Le(35s)));
        pause_for(1ns);
        EXPECT_EQ(byte_edges.edges.size(), 1U);
        select(0);
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 0, 0, 0}));
    });
}

TEST_P(WrenCorner, OnlyTheCommandCableIsGatedBySelect) {
    drive_count = 3;
    build();
    const edge_log<bool> chained_clock(status().byte_clock_n);
    const edge_log<bool> radial_clock(tap->data[2].byte_clock_n);
    run([&] {
        control().select_n = 7;
        pause_for(1001ns);
        const std::size_t edges_when_deselected = chained_clock.edges.size();
        pause_for(100us);
        EXPECT_TRUE(status().ready_n.read());
        EXPECT_EQ(chained_clock.edges.size(), edges_when_deselected);
        EXPECT_GT(radial_clock.edges.size(), 120U);
        EXPECT_FALSE(tap->data[2].unit_ready_n.read());

        control().select_n = 0b101;
        pause_for(501ns);
        EXPECT_FALSE(status().ready_n.read());
        // Only drive 1 takes the step, and it goes on seeking while drive 2 is selected.
        select(1);
        steps(1, true);
        select(2);
        pause_for(100us);
        EXPECT_FALSE(status().ready_n.read());
        EXPECT_FALSE(tap->data[0].unit_ready_n.read());
        EXPECT_TRUE(tap->data[1].unit_ready_n.read());
    });
}

TEST_F(WrenDrive, TheSlowestHeedsItsInputsOnly1MicrosecondAfterSelection) {
    options.run.timing = corner::max;
    broken = {"wren.select_to_command"};
    run([&] {
        for (const duration wait : {499ns, 501ns}) {
            control().select_n = 7;
            pause_for(2us);
            control().select_n = 0b110;
            pause_for(wait);
            control().rtz_n = false;
            pause_for(500ns);
            control().rtz_n = true;
            pause_for(200us);
            EXPECT_EQ(data().unit_ready_n.read(), wait + 500ns > 1us);
        }
    });
}

TEST_F(WrenDrive, RadialCommandCablesTakeMoreThanThreeDrives) {
    drive_count = 3;
    wren::cables radial("radial");
    wren::drive fourth("fourth", model);
    radial.attach(fourth);
    const wren::controller_tap& port = radial.add_controller_tap("test");
    run([&] {
        port.control.select_n = 0b110;
        steps(1, true);
        pause_for(100us);
        EXPECT_TRUE(status().ready_n.read());
        EXPECT_FALSE(port.status.ready_n.read());
    });
}

TEST_P(WrenCorner, SeeksOneTrackIn10Milliseconds) {
    run([&] {
        const duration first_step = now() + 1us;
        steps(1, true);
        pause_for(98'501ns);
        EXPECT_TRUE(status().ready_n.read());
        const duration taken = await_ready(first_step);
        EXPECT_THAT(taken, AllOf(Ge(8250us), Le(10ms)));
        if (GetParam() != corner::random) {
            EXPECT_EQ(taken, GetParam() == corner::min ? 8250us : 10ms);
        }
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 1, 0, 0}));
    });
}

TEST_F(WrenDrive, SeeksToTheLastCylinderIn100MillisecondsAndFindsTheLog) {
    make_medium = [this] {
        wren::medium disks = wren::medium::blank(model.size);
        disks.add_factory_defect({{600, 4}, 7200});
        disks.add_factory_defect({{3, 1}, 10'079});
        return disks;
    };
    run([&] {
        EXPECT_EQ(seek(656, true, 25us), 100ms);
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0x02, 0x90, 0, 0}));
        bytes log = from_hex("00000002 000301d1 02580496");
        log.resize(256);
        EXPECT_EQ(read_first_sector(256), log);
    });
}

TEST_F(WrenDrive, HeadsMoveFromTheFirstStepAndSlowStepsLengthenTheSeek) {
    broken = {"wren.slow_step"};
    run([&] {
        const duration fastest = seek(20, true, 16us);
        EXPECT_EQ(seek(20, false, 25us), fastest);
        const duration slower = seek(20, true, 100us);
        EXPECT_GT(slower, fastest);
        // A fully buffered drive would start only after the last step.
        EXPECT_LT(slower, fastest + 19 * 75us);
        EXPECT_EQ(seek(5, false, 3ms), 4 * 3ms + 10ms);
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 15, 0, 0}));
    });
}

TEST_F(WrenDrive, StepsPastEitherEndLeadBackToTrack0WithNoFault) {
    model.size = {8, 4, 5};
    model.mechanics.seek = {2ms, 3ms, 4ms, 1ms};
    model.rtz_extra.typical = 1ms;
    run([&] {
        for (const bool inward : {false, true}) {
            seek(3, true);
            seek(400, inward);
            EXPECT_FALSE(faulted());
            EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 0, 0, 0}));
        }
    });
}

TEST_F(WrenDrive, ReturnToZeroTakesLongerThanTheSeek) {
    run([&] {
        const duration seek_time = seek(2, true);
        EXPECT_GT(return_to_zero(), seek_time);
        EXPECT_EQ(read_address(), with_crc({0x19, 0, 0, 0, 0, 0}));
    });
}

TEST_F(WrenDrive, EachHeadReadsItsOwnSurfaceAndReadyStaysTrue) {
    build();
    const edge_log<bool> ready_edges(data().unit_ready_n);
    run([&] {
        await_index();
        for (std::uint8_t head = 0; head < 5; ++head) {
            // §14.1.1: the heads switch in the gap, and the very next address is read.
            const duration pulse = now();
            clocks(80);
            EXPECT_EQ(read_field(8), with_crc({0x19, 0, 0, 0, head, head}));
            pause_for(pulse + bit_times(8 * 588) - now());
            control().head_n = ~((head + 1U) % 5) & 7;
            pause_for(bit_times(8 * 3.75));
            sc_core::wait(data().byte_clock_n.negedge_event());
        }
    });
    EXPECT_EQ(ready_edges.edges.size(), 1U);
}

/// Steps a drive at tlm, where a minute of seeking costs nothing.
class stepper : public sc_core::sc_module {
public:
    explicit stepper(const sc_core::sc_module_name& name) : sc_module(name) {
        plug.socket().receive<message>(
            [this](const message& /*notice*/) { changed_.notify(sc_core::SC_ZERO_TIME); });
    }

    /// Returns the time from the first pulse until the drive is ready.
    duration pulse(detail::line_set line, unsigned count, bool inward) {
        const detail::line_set steady = 1 | (inward ? wren::detail::line::direction : 0);
        send(steady);
        pause_for(1us);
        const duration start = now();
        for (; count > 0; --count) {
            send(steady | line);
            pause_for(2us);
            send(steady);
            pause_for(18us);
        }
        pause_for(100us);
        for (;; wait(changed_)) {
            message request(message::kind::sense);
            plug.socket().send(request);
            if (request.units_ready != 0) {
                return now() - start;
            }
        }
    }

    wren::controller_connector plug{level::tlm, "plug"};

private:
    using message = wren::detail::message;

    void send(detail::line_set lines) const {
        message request(message::kind::control);
        request.lines = lines;
        plug.socket().send(request);
    }

    sc_core::sc_event changed_;
};

TEST(WrenSeekTimes, AverageIs50MillisecondsOverAllMovementsAndRtzAtMost500) {
    wren::cables cables("cables", {level::tlm});
    stepper controller("controller");
    wren::drive drive("drive", wren::load_drive("wren-9415-19"), {0, level::tlm, {corner::max}});
    cables.attach(controller.plug);
    cables.attach(drive);
    simulate([&] {
        // There and back, by distances that make every length from 1 to 656 once.
        duration total{};
        for (unsigned distance = 656; distance > 0; --distance) {
            total += 2 * (657 - distance) *
                     controller.pulse(wren::detail::line::step, distance, distance % 2 == 0);
        }
        EXPECT_NEAR(detail::in_ns(total) / (657 * 656), 50e6, 1000);
        controller.pulse(wren::detail::line::step, 328, true);
        EXPECT_EQ(controller.pulse(wren::detail::line::rtz, 1, false), 500ms);
    });
}

}  // namespace
}  // namespace platter::test
