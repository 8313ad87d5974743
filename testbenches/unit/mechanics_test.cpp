#include <platter/base/detail/time_units.h>
#include <platter/hda/detail/actuator.h>
#include <platter/hda/detail/spindle.h>
#include <platter/st506/drive_model.h>

#include <gtest/gtest.h>

namespace platter::test {
namespace {

using namespace platter::detail;

struct measured_seeks {
    duration one_track;
    double average_ms;
    duration maximum;
};

measured_seeks measure_seeks(const std::string& name) {
    const st506::drive_model model = st506::load_drive(name);
    const unsigned cylinders = model.size.cylinders;
    const seek_curve curve(model.mechanics.seek, cylinders);
    double total_ns = 0;
    for (unsigned to = 1; to < cylinders; ++to) {
        EXPECT_TRUE(to == 1 || curve(to) > curve(to - 1)) << to;
        for (unsigned from = 0; from < to; ++from) {
            total_ns += in_ns(curve(to - from));
        }
    }
    return {curve(1), total_ns * 2e-6 / cylinders / (cylinders - 1), curve(cylinders - 1)};
}

TEST(SeekCurve, MeetsTheFiguresOfTheSt412) {
    const measured_seeks seeks = measure_seeks("st412");
    EXPECT_EQ(seeks.one_track, 3ms + 15ms);
    EXPECT_NEAR(seeks.average_ms, 85, 0.001);
    EXPECT_EQ(seeks.maximum, 205ms);
}

TEST(SeekCurve, MeetsTheFiguresOfTheSt225) {
    const measured_seeks seeks = measure_seeks("st225");
    EXPECT_EQ(seeks.one_track, 20ms);
    EXPECT_NEAR(seeks.average_ms, 65, 0.001);
    EXPECT_EQ(seeks.maximum, 150ms);
}

TEST(SeekCurve, StaysWithinItsEndsForFiguresThatNoCurveFits) {
    for (const unsigned cylinders : {3, 4, 300}) {
        for (const duration average : {10ms, 11ms, 99ms, 100ms}) {
            const seek_curve curve({10ms, average, 100ms, 1ms}, cylinders);
            for (unsigned distance = 1; distance < cylinders; ++distance) {
                EXPECT_GE(curve(distance), curve(distance - 1));
            }
            EXPECT_EQ(curve(1), 10ms);
            EXPECT_EQ(curve(cylinders - 1), 100ms);
        }
    }
}

TEST(Actuator, OfTheSt506KeepsUpWithStepsOf3Milliseconds) {
    const st506::drive_model model = st506::load_drive("st506");
    actuator arm(model.mechanics.seek, model.size.cylinders);
    double total_ns = 0;
    for (unsigned distance = 1; distance < 153; ++distance) {
        arm.move_to((distance - 1) * 3ms, distance);
        ASSERT_EQ(arm.settled(), distance * 3ms + 15ms);
        total_ns += (153 - distance) * in_ns(arm.settled());
    }
    EXPECT_NEAR(total_ns * 2e-6 / 153 / 152, 170, 1.5);
}

TEST(Actuator, TakesABurstOfStepsAsOneSeek) {
    actuator arm(st506::load_drive("st412").mechanics.seek, 306);
    for (unsigned cylinder = 1; cylinder < 306; ++cylinder) {
        arm.move_to(1s + (cylinder - 1) * 30us, cylinder);
    }
    EXPECT_EQ(arm.settled(), 1s + 205ms);
    EXPECT_EQ(arm.cylinder(1s + 189ms), 0);
    EXPECT_EQ(arm.cylinder(1s + 190ms), 305);
}

TEST(Spindle, NeverDrifts) {
    const spindle motor(3600, 0s);
    EXPECT_EQ(motor.index_time(1), 16'666'667ns);
    EXPECT_EQ(motor.index_time(2), 33'333'333ns);
    constexpr std::int64_t in_50_days = std::int64_t{3600} * 60 * 24 * 50;
    EXPECT_EQ(motor.index_time(in_50_days), 50 * 24h);
    EXPECT_EQ(motor.revolution_at(50 * 24h), in_50_days);
    EXPECT_EQ(motor.revolution_at(50 * 24h - 1ns), in_50_days - 1);
}

TEST(Spindle, AcceleratesEvenly) {
    const spindle motor(3600, 15s);
    EXPECT_EQ(motor.at_speed(), 15s);
    // From rest to 60 turns a second, the angle is 2 t² turns.
    EXPECT_EQ(motor.index_time(2), 1s);
    EXPECT_EQ(motor.index_time(200), 10s);
    EXPECT_EQ(motor.index_time(450 + 60), 16s);
    for (std::int64_t turn = 1; turn < 600; ++turn) {
        EXPECT_EQ(motor.revolution_at(motor.index_time(turn)), turn);
        EXPECT_EQ(motor.revolution_at(motor.index_time(turn) - 1ns), turn - 1);
    }
}

TEST(Spindle, KeepsItsAngleWhenItsSpeedChanges) {
    for (const double error : {-0.014, 0.014}) {
        spindle motor(3600, 0s);
        // 60.3 turns.
        motor.set_speed_error(1005ms, error);
        const double turn_ns = 1e9 / 60 / (1 + error);
        EXPECT_EQ(motor.revolution_at(1005ms), 60);
        EXPECT_NEAR(in_ns(motor.index_time(61) - 1005ms), 0.7 * turn_ns, 2);
        EXPECT_NEAR(in_ns(motor.index_time(1'000'061) - motor.index_time(61)), 1e6 * turn_ns, 2);
    }
}

TEST(Spindle, TakesASpeedErrorFromTheEndOfItsSpinUp) {
    spindle motor(3600, 15s);
    motor.set_speed_error(0s, 0.01);
    EXPECT_EQ(motor.index_time(450), 15s);
    EXPECT_EQ(motor.index_time(450 + 606), 25s);
}

TEST(Spindle, CountsTurnsInOrderAfterSlowingInItsFirst) {
    spindle motor(3600, 15s);
    motor.set_speed_error(15s + 16ms, -0.05);
    EXPECT_EQ(motor.revolution_at(15s + 16ms), 450);
    EXPECT_NEAR(in_ns(motor.index_time(451) - 15s - 16ms), 666'667 / 0.95, 2);
}

}  // namespace
}  // namespace platter::test
