#include <platter/st506/checker.h>

#include "cases.h"
#include "live.h"
#include "support/warnings.h"

#include <gtest/gtest.h>

namespace platter::rule_tests {
namespace {

struct live_cables {
    explicit live_cables(const cable_options& options = {}) : cables("cables", options) {}

    void select_drive1() {
        run_for(1us);
        controller.control.select_n = 0b1101;
        drive.data.selected_n = false;
        run_for(9us);
    }

    void finish() {
        run_for(5us);
        checker.finish();
    }

    verify::findings log;
    st506::cables cables;
    // The drive comes first, to show that the order does not move the checker.
    st506::drive_tap& drive = cables.add_drive_tap("my_drive", 1);
    st506::controller_tap& controller = cables.add_controller_tap("my_controller");
    st506::checker checker{"checker", cables, log};
};

TEST(LiveSt506, JudgesAShortStepButNotAGlitchOfDeltaCycles) {
    test::expect_warnings("platter/violation");
    live_cables rig;
    rig.select_drive1();
    rig.controller.control.step_n = false;
    run_deltas();
    ASSERT_FALSE(rig.drive.control.step_n.read());
    rig.controller.control.step_n = true;
    run_for(10us);
    rig.controller.control.step_n = false;
    run_for(499ns);
    rig.controller.control.step_n = true;
    rig.finish();
    EXPECT_EQ(listing(rig.log),
              "0.020499 ms  st506.step_width  my_controller: STEP was 499 ns wide; at least 500 ns "
              "is needed (Seagate ST225 manual)\n");
    EXPECT_EQ(tally_of(rig.log, "st506.step_width").checks, 1U);
}

TEST(LiveSt506, WithACableDelayTimesAreThoseAtTheController) {
    test::expect_warnings("platter/violation");
    live_cables rig({level::pins, 30ns, 0ns});
    rig.select_drive1();
    for (const duration width : {80ns, 80ns, 151ns}) {
        rig.drive.data.read_data = true;
        run_for(width);
        rig.drive.data.read_data = false;
        run_for(200ns - width);
    }
    rig.finish();
    ASSERT_EQ(rig.log.violations().size(), 1U) << listing(rig.log);
    const verify::violation& found = rig.log.violations().front();
    EXPECT_EQ(found.rule, "st506.read_pulse_width");
    EXPECT_EQ(found.device, "my_drive");
    EXPECT_EQ(found.time, 10'581ns);
    EXPECT_EQ(found.measured, 151ns);
}

TEST(LiveSt506, FinishReportsADeadlineThatHasPassed) {
    test::expect_warnings("platter/violation");
    live_cables rig;
    rig.select_drive1();
    rig.controller.control.select_n = 0b1111;
    rig.finish();
    ASSERT_EQ(rig.log.violations().size(), 1U) << listing(rig.log);
    EXPECT_EQ(rig.log.violations().front().rule, "st506.drive_selected");
    EXPECT_EQ(rig.log.violations().front().time, 11us);
    EXPECT_EQ(rig.log.violations().front().measured, 5us);
}

}  // namespace
}  // namespace platter::rule_tests
