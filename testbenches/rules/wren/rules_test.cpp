#include <platter/wren/checker.h>

#include "../live.h"
#include "support/warnings.h"
#include "waveforms.h"

#include <gtest/gtest.h>

namespace platter::rule_tests::wren_cables {
namespace {

template <class Case>
std::vector<Case> joined(std::vector<Case> all, const std::vector<std::vector<Case>>& more) {
    for (const std::vector<Case>& cases : more) {
        all.insert(all.end(), cases.begin(), cases.end());
    }
    return all;
}

// clang-format off
std::vector<legal_case> legal_traffic() {
    using chained::direction, chained::early_plus, chained::late_minus, chained::offset_strobe, chained::read_enable;
    using chained::ready, chained::step, chained::write_fault;
    return {
        {"a seek", stepped().pulse(120us, 2us, command, step)},
        {"slow steps, each after the drive is ready again", busy(stepped().pulse(6ms, 2us, command, step), 6010us, 9ms)},
        {"a step outward from track 0, which takes a return to zero",
         busy(selected().off(1us, command, direction).pulse(100us, 2us, command, step), 110us, 400ms)},
        {"overlapped seeks, with the first drive's READY lingering",
         stepped().set(104us, command, 3, 2).on(110us, command, ready).pulse(106us, 2us, command, step)
             .off(120us, command, ready).off(120us, data1, radial::unit_ready).on(5ms, data1, radial::unit_ready)},
        {"from a ready drive straight to a busy one",
         selected().off(5us, data1, radial::unit_ready).set(10us, command, 3, 2).off(11us, command, ready).until(1ms)},
        {"an offset alone, as in Figure 20a", offset().off(51us, command, early_plus).pulse(1050us, 9us, command, read_enable)},
        {"a late strobe alone, as in Figure 20b", after_a_read().pulse(19us, 12us, command, late_minus)},
        {"an offset with a strobe, as in Figure 20c",
         offset().pulse(1050us, 9us, command, read_enable).off(1060us, command, early_plus | offset_strobe)},
        {"a fault inside the drive that outlasts RTZ", rezeroed().on(20us, command, write_fault)},
        {"a fault that is gated off and on by selection",
         deselected(selected().on(20us, command, write_fault), 30us).on(40us, command, 1).on(40'400ns, command, ready | write_fault)},
        {"a drive that loses its power", clocked(busy(deselected(selected(), 5us), bit(8), 20s).off(20s, command, ready),
             radial::clock, 0, 8).pulse(20s + 103ns, 103ns, data0, radial::clock)},
        {"a drive whose power goes during a seek, in the middle of INDEX and of a clock pulse",
         busy(byte_clocks(selected().pulse(20us, 2us, command, step), 1), 30us, 20s)
             .pulse(index_time, 820ns, data0, radial::index).pulse(index_time, 820ns, command, chained::index | chained::byte_clock)
             .pulse(100'780ns, 40ns, data0, radial::clock)
             .on(20s, data0, radial::byte_clock).on(20s + 103ns, data0, radial::clock)},
        {"answers at their limits, through a cable",
         busy(selected(powered({}, 60ns)).pulse(100us, 2us, command, step), 200'060ns, 10'100'060ns)},
    };
}
// clang-format on

TEST(WrenRules, LegalWaveformsAreClean) {
    expect_clean(legal_traffic());
    expect_clean(legal_formats());
}

TEST(WrenRules, EachLimitPassesAndOneNanosecondPastItFails) {
    expect_limits(joined(controller_limits(), {drive_limits(), format_limits()}));
}

TEST(WrenRules, EachFaultGivesOneViolation) {
    expect_faults(joined(controller_faults(), {drive_faults(), format_faults()}));
}

TEST(WrenRules, EveryRuleHasACaseThatBreaksIt) {
    verify::rule_table from_lines;
    for (const verify::rule& row : wren::rules()) {
        // It takes a drive to break that one, as the next test does.
        if (row.id != "wren.read_across_splice") {
            from_lines.push_back(row);
        }
    }
    expect_covered(from_lines, joined(controller_limits(), {drive_limits(), format_limits()}),
                   joined(controller_faults(), {drive_faults(), format_faults()}));
}

TEST(WrenRules, TheDriveReportsAReadAcrossASplice) {
    test::expect_warnings("platter/violation");
    verify::findings log;
    wren::cables cables("cables");
    wren::drive drive("drive", wren::load_drive("wren-9415-19"));
    cables.attach(drive);
    const wren::controller_tap& mine = cables.add_controller_tap("mine");
    wren::checker checker("checker", cables, log);
    run_for(5us);
    mine.control.select_n = 0b110;
    run_for(16'600us);
    // A formatted track has one splice, at index.
    mine.control.read_enable_n = false;
    run_for(100us);
    checker.finish();
    EXPECT_EQ(listing(log),
              "16.666564 ms  wren.read_across_splice  mine: READ ENABLE was true within a bit of a "
              "write splice (CDC 77711078 §14.3.1 b)\n");
}

TEST(WrenRules, LimitsInClockPeriodsFollowTheDrivesSpeed) {
    // With a clock 2 % slow, five periods take 1,054 ns.
    for (const auto& [gap, violations] : {std::pair{1054ns, 0U}, std::pair{1040ns, 1U}}) {
        waveform edges = byte_clocks(selected(), 40, 8 * 1.02);
        for (int i = 0; i < 40; ++i) {
            edges.pulse(bit(i * 8 * 1.02), 800ns, command, chained::byte_clock);
        }
        verify::findings log;
        write_clocks(edges, 159us, 20, 211ns)
            .pulse(150us, 10us - gap, command, chained::read_enable)
            .pulse(160us, 2us, command, chained::write_enable)
            .check(log);
        EXPECT_EQ(log.violations().size(), violations) << listing(log);
        EXPECT_EQ(tally_of(log, "wren.read_to_write").violations, violations);
    }
}

}  // namespace
}  // namespace platter::rule_tests::wren_cables
