#include "cases.h"
#include "scsi_waveforms.h"

#include <gtest/gtest.h>

namespace platter::rule_tests::scsi2 {
namespace {

using namespace scsi1;

constexpr phase to_host = phase::message_in;
constexpr phase to_disk = phase::message_out;
constexpr passage command{phase::command, "08 00 00 00 01 00"};

/// With `older`, both devices are SCSI-1's.
waveform calm(bool older = false) {
    scsi::profile declared = scsi::scsi2_profile();
    declared.scsi1 = older ? 0x81 : 0;
    return quiet(declared);
}

/// They agree on 100 ns or 200 ns, and DATA IN has a byte on the lines from 61 us.
waveform agreed(bool fast) {
    return talk(connected(calm()), {{to_disk, fast ? "c0 01 03 01 19 0f" : "c0 01 03 01 32 0f"},
                                    {to_host, fast ? "01 03 01 19 0f" : "01 03 01 32 0f"},
                                    command})
        .set(60us, disk, cd | io, io)
        .on(61us, disk, 0x01);
}

std::vector<limit_case> table_5_9() {
    struct row {
        const char* name;
        /// Fast and then slow; each as sent, and then as received.
        std::array<duration, 4> limits;
        duration counted_from;
        waveform (*add)(waveform, duration);
    };
    const std::vector<row> rows{
        {"assertion_period",
         {30ns, 22ns, 80ns, 70ns},
         62us,
         [](waveform edges, duration x) { return edges.pulse(62us, x, disk, req); }},
        {"negation_period",
         {30ns, 22ns, 80ns, 70ns},
         62'300ns,
         [](waveform edges, duration x) {
             return edges.pulse(62us, 300ns, disk, req).on(62'300ns + x, disk, req);
         }},
        {"setup_time",
         {23ns, 15ns, 23ns, 15ns},
         61us,
         [](waveform edges, duration x) { return edges.on(61us + x, disk, req); }},
        {"hold_time",
         {33ns, 25ns, 53ns, 25ns},
         62us,
         [](waveform edges, duration x) {
             return edges.on(62us, disk, req).off(62us + x, disk, data);
         }},
    };
    std::vector<limit_case> cases{
        {"scsi.arbitration_delay", at_least, 2400ns, "host", 4399ns,
         [](duration x) { return arbitrating(calm()).on(2us + x, host, sel); }},
        {"scsi.scsi1_arbitration_delay", at_least, 2200ns, "host", 4199ns,
         [](duration x) { return arbitrating(calm(true)).on(2us + x, host, sel); }},
    };
    for (const bool older : {false, true}) {
        const duration limit = older ? 55ns : 49ns;
        cases.push_back({older ? "scsi.scsi1_data_setup" : "scsi.data_setup", at_least, limit,
                         "disk", 61us + limit - 1ns, [older](duration x) {
                             return talk(connected(calm(older)), {{to_disk, "c0"}, command})
                                 .set(60us, disk, cd | io, io)
                                 .on(61us, disk, 0x01)
                                 .on(61us + x, disk, req);
                         }});
    }
    for (const row& each : rows) {
        for (std::size_t column = 0; column < 4; ++column) {
            const std::string speed = column < 2 ? "scsi.fast_" : "scsi.";
            const std::string sent = speed + "transmit_" + each.name;
            cases.push_back(
                {column % 2 == 0 ? sent : speed + "receive_" + each.name, at_least,
                 each.limits[column], "disk", each.counted_from + each.limits[column] - 1ns,
                 [each, column](duration x) { return each.add(agreed(column < 2), x); }});
            if (column % 2 == 1) {
                cases.back().broken_at_limit = {sent};
            }
        }
    }
    return cases;
}

std::vector<fault_case> scsi2_faults() {
    const auto said = [](const std::vector<passage>& passages) {
        return talk(connected(calm()), passages);
    };
    constexpr passage wide_offer{to_disk, "c0 01 02 03 01"};
    return {
        {"scsi.wide_negotiation", "disk", req_at(8), said({wide_offer, {to_host, "01 02 03 02"}})},
        {"scsi.parity", "disk", req_at(15),
         said({wide_offer, {to_host, "01 02 03 01"}, command, {phase::data_in, "55"}})},
        {"scsi.wide_residue", "disk", req_at(9),
         said({{to_disk, "c0"}, command, {phase::data_in, "55"}, {to_host, "23 01"}})},
        {"scsi.queue_tag", "host", req_at(4), said({{to_disk, "c0 08 20 01"}, command})},
        {"scsi.queue_tag", "disk", req_at(52),
         talk(reconnected(calm()), {{to_host, "80 22 01"}}, 50)},
        {"scsi.linked_status", "disk", req_at(8),
         said({{to_disk, "c0"}, command, {phase::status, "00"}, {to_host, "0a"}})},
        {"scsi.message_direction", "disk", req_at(7),
         said({{to_disk, "c0"}, command, {to_host, "0d"}})},
        {"scsi.arbitration_priority", "other", 5us,
         calm().on(2us, host, bsy | 0x01).on(2us, other, bsy | 0x8000).on(5us, other, sel)},
    };
}

TEST(Scsi2Rules, EachColumnPassesAtItsLimitsAndFailsOneNanosecondPast) {
    expect_limits(table_5_9());
}

TEST(Scsi2Rules, EachFaultGivesOneViolation) {
    expect_faults(scsi2_faults());
}

TEST(Scsi2Rules, EveryRuleHasACaseThatBreaksIt) {
    const verify::rule_table& all = scsi::scsi2_rules();
    expect_covered(
        {all.begin() + static_cast<std::ptrdiff_t>(scsi::scsi1_rules().size()), all.end()},
        table_5_9(), scsi2_faults());
}

}  // namespace
}  // namespace platter::rule_tests::scsi2
