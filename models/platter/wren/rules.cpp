#include <platter/wren/detail/lines.h>
#include <platter/wren/profile.h>

namespace platter::wren {
namespace {

constexpr std::optional<duration> none;
constexpr verify::severity error = verify::severity::error;
constexpr verify::severity warning = verify::severity::warning;

/// Limits in servo clock periods are rounded outward to the nanosecond.
duration least(double periods) {
    return detail::from_ns(std::floor(periods * detail::nominal_period_ns));
}

duration most(double periods) {
    return detail::from_ns(std::ceil(periods * detail::nominal_period_ns));
}

/// The 3 % of Figures 21 and 22.
constexpr double fast = 0.97;
constexpr double slow = 1.03;

verify::rule_table controller_rules() {
    constexpr std::string_view side = "controller";
    return {
        {"wren.single_select", side, none, none,
         "At most one drive is selected, since they share the status lines.", "CDC 77711078 §11.2",
         error, "select_n"},
        {"wren.select_before_ready", side, none, none,
         "After power-on, a drive is not selected until its UNIT READY is true.",
         "CDC 77711078 §13.1.1", error, "select_n data.unit_ready_n"},
        {"wren.command_unselected", side, none, none,
         "STEP, RTZ, READ ENABLE and WRITE ENABLE go only to a selected drive, which stays "
         "selected while they last.",
         "CDC 77711078 §13.1.1", error, "select_n"},
        {"wren.select_to_step", side, 1us, none, "DRIVE SELECT is valid before the first step.",
         "CDC 77711078 §13.1.1", error, "select_n step_n"},
        {"wren.select_to_command", side, 1us, none,
         "A drive is given time to be selected before RTZ, READ ENABLE or WRITE ENABLE.",
         "CDC 77711078 §13.1.1"},
        {"wren.step_to_deselect", side, 1us, none, "DRIVE SELECT is held after the last step.",
         "CDC 77711078 §13.1.1 and §13.1.2", error, "select_n step_n"},
        {"wren.write_to_deselect", side, 1us, none, "DRIVE SELECT is held after a write.",
         "CDC 77711078 §13.1.1", error, "select_n write_enable_n"},
        {"wren.step_width", side, 500ns, none, "The time that STEP is true.",
         "CDC 77711078 §13.1.2", error, "step_n"},
        {"wren.step_gap", side, 500ns, none, "The time that STEP is false between pulses.",
         "CDC 77711078 §13.1.2", error, "step_n"},
        {"wren.step_period", side, 16us, none, "From one step to the next.", "CDC 77711078 §13.1.2",
         error, "step_n"},
        {"wren.slow_step", side, none, 25us,
         "Steps that come further apart are legal, but lengthen the seek.", "CDC 77711078 §13.1.2",
         warning, "step_n direction_n ready_n"},
        {"wren.step_when_not_ready", side, none, none,
         "The first step of a seek comes only while the drive is ready.", "CDC 77711078 §13.1.2",
         error, "step_n direction_n ready_n"},
        {"wren.direction_setup", side, 1us, none, "DIRECTION is stable before each step.",
         "CDC 77711078 §13.1.3", error, "step_n direction_n"},
        {"wren.direction_hold", side, 1us, none, "DIRECTION is held after the last step.",
         "CDC 77711078 §13.1.2 and §13.1.3", error, "step_n direction_n"},
        {"wren.rtz_width", side, 500ns, 25us, "The width of an RTZ pulse.", "CDC 77711078 §13.1.6",
         error, "rtz_n"},
        {"wren.invalid_head", side, none, none, "Only a head that the drive has reads or writes.",
         "CDC 77711078 §13.1.4", error, "head_n"},
        {"wren.head_to_read", side, 15us, none, "From a change of head to READ ENABLE.",
         "CDC 77711078 §13.1.4 and §14.3.1 a", error, "head_n read_enable_n"},
        {"wren.head_to_write", side, 5us, none, "From a change of head to WRITE ENABLE.",
         "CDC 77711078 §13.1.4 and §14.3.2 item 6", error, "head_n write_enable_n"},
        {"wren.enable_to_head", side, 1us, none,
         "READ ENABLE and WRITE ENABLE are false before a change of head.",
         "CDC 77711078 §13.1.4 and §14.3.2 item 6", error, "head_n"},
        {"wren.offset_before_reread", side, none, none,
         "An offset is used only after a read without one has been tried.", "CDC 77711078 §13.1.5",
         warning, "offset_strobe_n read_enable_n"},
        {"wren.offset_settle", side, 1ms, none,
         "From either edge of OFFSET STROBE to a read or a write.", "CDC 77711078 §13.1.5", error,
         "offset_strobe_n"},
        {"wren.write_in_offset", side, none, none,
         "WRITE ENABLE and OFFSET STROBE are never true together.", "CDC 77711078 §13.1.5", error,
         "offset_strobe_n write_enable_n"},
        {"wren.seek_in_offset", side, none, none,
         "No step and no RTZ comes while OFFSET STROBE is true.", "CDC 77711078 §13.1.5", error,
         "offset_strobe_n"},
        {"wren.select_to_offset", side, 1us, none, "OFFSET STROBE is false after a selection.",
         "CDC 77711078 §13.1.5", error, "select_n offset_strobe_n"},
        {"wren.offset_to_deselect", side, 1us, none, "OFFSET STROBE is false before a deselection.",
         "CDC 77711078 §13.1.5", error, "select_n offset_strobe_n"},
        {"wren.offset_direction", side, none, none,
         "OFFSET STROBE comes with OFFSET PLUS or OFFSET MINUS.", "CDC 77711078 §13.1.5", error,
         "offset_strobe_n early_plus_n late_minus_n"},
        {"wren.offset_setup", side, 1us, none,
         "OFFSET PLUS or OFFSET MINUS is true before OFFSET STROBE.",
         "CDC 77711078 §13.1.11 and §13.1.12", error, "offset_strobe_n early_plus_n late_minus_n"},
        {"wren.offset_hold", side, 1us, none,
         "OFFSET PLUS or OFFSET MINUS is held after OFFSET STROBE comes.",
         "CDC 77711078 §13.1.11 and §13.1.12", error, "offset_strobe_n early_plus_n late_minus_n"},
        {"wren.offset_during_read", side, none, none,
         "OFFSET STROBE does not change during a read.", "CDC 77711078 §13.1.11 and §13.1.12",
         error, "offset_strobe_n read_enable_n"},
        {"wren.strobe_during_read", side, none, none,
         "With an offset, its direction line drops before READ ENABLE or lasts the whole read.",
         "CDC 77711078 §13.1.11 and §13.1.12", error, "offset_strobe_n early_plus_n late_minus_n"},
        {"wren.early_with_late", side, none, none,
         "EARLY/PLUS and LATE/MINUS are never true together.", "CDC 77711078 Figures 20a and 20b",
         error, "early_plus_n late_minus_n"},
        {"wren.read_with_write", side, none, none,
         "READ ENABLE and WRITE ENABLE are never true together.",
         "CDC 77711078 §13.2.4 e and §14.3.2", error, "read_enable_n write_enable_n"},
        {"wren.write_when_not_ready", side, none, none,
         "WRITE ENABLE is true only while the drive is ready and has no seek to make.",
         "CDC 77711078 §13.2.4 c and §14.2", error, "write_enable_n ready_n"},
        {"wren.read_when_not_ready", side, none, none,
         "A read begins only while the drive is ready and has no seek to make.",
         "CDC 77711078 §5.1.1 and §13.2.1", warning},
        {"wren.read_to_write", side, least(5), none,
         "Five servo clock periods from the end of READ ENABLE to WRITE ENABLE.",
         "CDC 77711078 §5.1.3 and §14.3.2 item 1", error, "read_enable_n write_enable_n"},
        {"wren.write_to_read", side, 10us, none, "From the end of WRITE ENABLE to READ ENABLE.",
         "CDC 77711078 §14.3.2 item 5", error, "read_enable_n write_enable_n"},
        {"wren.write_clock_lead", side, least(2.5), none,
         "Write clocks begin two and a half periods before WRITE ENABLE.",
         "CDC 77711078 §13.1.10 and §14.3.2 item 2", error, "write_enable_n data.write_clock"},
        {"wren.write_clock_period", side, least(fast), most(slow),
         "During a write, WRITE CLOCK is the servo clock sent back.",
         "CDC 77711078 §13.1.10 and Figure 21", error, "write_enable_n data.write_clock"},
        {"wren.write_data_setup", side, 58ns, 149ns,
         "WRITE DATA changes 103.3 ± 45 ns before WRITE CLOCK rises.",
         "CDC 77711078 §13.1.9 and Figure 21", error,
         "write_enable_n data.write_clock data.write_data"},
        {"wren.read_across_splice", side, none, none,
         "READ ENABLE is false from one bit before every write splice to one bit after it. The "
         "drive reports this one.",
         "CDC 77711078 §14.3.1 b", error, "drivers"},

        {"wren.read_enable_timing", side, least(76), none,
         "With a format: READ ENABLE comes no earlier than 80 ± 4 bits after a sector pulse.",
         "CDC 77711078 §14.3.1 b", error,
         "read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data"},
        {"wren.read_sync_field", side, least(88), none,
         "With a format: READ ENABLE comes 11 bytes before a byte sync pattern.",
         "CDC 77711078 §14.3.1 b and Figure 23", error,
         "read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data"},
        {"wren.read_to_splice", side, none, most(4),
         "With a format: READ ENABLE drops within four bits of the address field's last, which is "
         "one bit before the splice.",
         "CDC 77711078 §14.3.1 b and Figure 23", error,
         "read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data"},
        {"wren.splice_to_read", side, least(9), none,
         "With a format: READ ENABLE returns nine bits after the address field's last at the "
         "earliest, which is one bit after the splice.",
         "CDC 77711078 §14.3.1 b and Figure 23", error,
         "read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data"},
        {"wren.address_before_write", side, none, none,
         "With a format: a write begins at a sector pulse, or after its address field was read.",
         "CDC 77711078 §14.3.2", error,
         "read_enable_n write_enable_n data.index_n data.byte_clock_n data.servo_read_clock "
         "data.read_data data.write_clock data.write_data"},
        {"wren.write_sync_field", side, least(91), none,
         "With a format: a splice of three bits and 11 bytes of zeros come before the byte sync "
         "pattern of an update.",
         "CDC 77711078 §14.3.2 item 3 and §14.1.3", error,
         "read_enable_n write_enable_n data.index_n data.byte_clock_n data.servo_read_clock "
         "data.read_data data.write_clock data.write_data"},
        {"wren.write_pad", side, least(8), none,
         "With a format: WRITE ENABLE is held for one byte after the data field's last bit.",
         "CDC 77711078 §14.3.2 item 4", error,
         "read_enable_n write_enable_n data.index_n data.byte_clock_n data.servo_read_clock "
         "data.read_data data.write_clock data.write_data"},
    };
}

verify::rule_table drive_rules() {
    constexpr std::string_view side = "drive";
    return {
        {"wren.ready_valid", side, none, 500ns,
         "The selected drive's DRIVE READY is the same as its UNIT READY.",
         "CDC 77711078 §13.1.1, §13.2.1 and §13.2.5", error, "select_n ready_n data.unit_ready_n"},
        {"wren.select_time", side, none, 1us,
         "The selected drive gives its INDEX and BYTE CLOCK on the command cable.",
         "CDC 77711078 §13.1.1, §13.2.2 and §13.2.3", error,
         "select_n index_n byte_clock_n data.index_n data.byte_clock_n"},
        {"wren.deselect_time", side, none, 1us, "A deselected drive releases the command cable.",
         "CDC 77711078 §13.1.1", error, "select_n"},
        {"wren.step_to_busy", side, none, 100us, "The ready lines drop after the first step.",
         "CDC 77711078 §13.1.2", error, "step_n direction_n ready_n"},
        {"wren.rtz_to_busy", side, none, 100us, "The ready lines drop after RTZ.",
         "CDC 77711078 §13.1.6", error, "rtz_n ready_n"},
        {"wren.rtz_time", side, none, 500ms,
         "A return to zero completes, after RTZ or a step past either end.",
         "CDC 77711078 §13.1.6 and §13.1.2", error, "rtz_n ready_n"},
        {"wren.overtravel_fault", side, none, none,
         "A drive that comes back from a step past either end signals no fault.",
         "CDC 77711078 §13.1.2"},
        {"wren.one_track_seek_time", side, none, 10ms, "A seek of one step completes.",
         "CDC 77711078 §5.0 and Figure 18", warning, "step_n direction_n ready_n"},
        {"wren.seek_time", side, none, 100ms,
         "A seek completes: from its first step at the full rate, or else from its last.",
         "CDC 77711078 §5.0", warning, "step_n direction_n ready_n"},
        {"wren.ready_steady", side, none, none,
         "Neither a change of head nor an offset makes the ready lines drop.",
         "CDC 77711078 §13.1.4, §13.1.5 and §13.2.1", error, "step_n rtz_n ready_n"},
        {"wren.write_fault", side, none, 2us, "WRITE FAULT answers an unsafe write.",
         "CDC 77711078 §13.2.4; the time is assumed", error,
         "write_enable_n write_fault_n data.write_clock"},
        {"wren.write_fault_latched", side, none, none, "WRITE FAULT stays true until RTZ.",
         "CDC 77711078 §13.2.4", error, "write_fault_n rtz_n"},
        {"wren.write_fault_reset", side, none, 500ns, "RTZ clears a fault whose cause has gone.",
         "CDC 77711078 §13.1.6 and §13.2.4", error, "write_fault_n rtz_n"},
        {"wren.index_period", side, 16'501'650ns, 16'835'017ns,
         "From one INDEX to the next: 3,600 rpm within 1 %.", "CDC 77711078 §5.1.2 and §13.2.2",
         error, "data.index_n"},
        {"wren.index_width", side, 1600ns, most(8 * slow), "INDEX is 1.65 us wide, within 3 %.",
         "CDC 77711078 §13.2.2 and Figure 22", error, "data.index_n"},
        {"wren.byte_clock_period", side, least(8 * fast), most(8 * slow),
         "BYTE CLOCK runs all the time at 605 kHz, within 3 %.",
         "CDC 77711078 §13.2.3 and Figure 22", error, "data.byte_clock_n"},
        {"wren.byte_clock_count", side, none, none, "A revolution has 10,080 byte clocks.",
         "CDC 77711078 §13.2.3", error, "data.index_n data.byte_clock_n"},
        {"wren.clocks_per_byte", side, none, none, "A byte clock lasts eight servo clocks.",
         "CDC 77711078 §13.2.3", error, "read_enable_n data.byte_clock_n data.servo_read_clock"},
        {"wren.clock_period", side, least(fast), most(slow),
         "SERVO/READ CLOCK runs at 4.84 MHz within 3 %, but for its switches.",
         "CDC 77711078 §13.2.6 and Figure 21", error, "read_enable_n data.servo_read_clock"},
        {"wren.clock_pulse_width", side, least(0.5 * fast), none,
         "No pulse of SERVO/READ CLOCK is shortened, not even at a switch.",
         "CDC 77711078 §14.3.1 d and §14.3.2 items 7 and 8", error, "data.servo_read_clock"},
        {"wren.clock_gap", side, none, most(2),
         "A switch between servo and read clocks leaves two periods at most with no transition.",
         "CDC 77711078 §14.3.1 d and §14.3.2 items 7 and 8", error,
         "read_enable_n data.servo_read_clock"},
        {"wren.servo_clock_valid", side, none, most(2),
         "Servo clocks return within two periods of the end of READ ENABLE.",
         "CDC 77711078 §13.2.6 and §14.3.2 item 7", error, "read_enable_n data.servo_read_clock"},
        {"wren.read_data_idle", side, none, most(2),
         "READ DATA is zero while READ ENABLE is false.",
         "CDC 77711078 §13.1.7 and §13.2.7; the time is assumed", error,
         "read_enable_n data.read_data"},
        {"wren.read_data_before_lock", side, none, none,
         "READ DATA is zero until the switch to read clocks.",
         "CDC 77711078 §13.2.7 and Figure 26"},
        {"wren.read_data_setup", side, 58ns, 149ns,
         "READ DATA changes in phase with the read clock.",
         "CDC 77711078 §13.2.7; the times are assumed from those of write data", error,
         "read_enable_n data.servo_read_clock data.read_data"},
        {"wren.read_clock_valid", side, none, most(88),
         "With a format: read clocks and data are valid within 88 periods of READ ENABLE and a "
         "PLO sync field.",
         "CDC 77711078 §13.2.6, §13.2.7 and §14.3.1 c", error,
         "read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data"},
        {"wren.address_found", side, none, none,
         "With a format: a revolution of address reads finds a byte sync pattern, unless the track "
         "is blank or the PLO locks late.",
         "CDC 77711078 §14.3.1 c", warning},
        {"wren.write_read_delay", side, none, none,
         "With a format: a field reads back at most seven bits after the place where it was "
         "sent, four for the encoder and three for the read.",
         "CDC 77711078 §14.3.2 item 9 and §14.3.1 b", error,
         "read_enable_n write_enable_n data.index_n data.byte_clock_n data.servo_read_clock "
         "data.read_data data.write_clock data.write_data"},
        {"wren.clock_symmetry", "both", none, 3ns,
         "Two adjacent cycles of a clock are alike during a read or a write.",
         "CDC 77711078 Figure 21", error, "read_enable_n data.servo_read_clock"},
    };
}

}  // namespace

const verify::rule_table& rules() {
    static const verify::rule_table table = [] {
        verify::rule_table all = controller_rules();
        const verify::rule_table rest = drive_rules();
        all.insert(all.end(), rest.begin(), rest.end());
        return all;
    }();
    return table;
}

}  // namespace platter::wren
