#include <platter/st506/detail/cable_view.h>
#include <platter/st506/profile.h>

namespace platter::st506 {

const verify::rule_table& rules() {
    constexpr std::optional<duration> none;
    constexpr verify::severity error = verify::severity::error;
    constexpr verify::severity warning = verify::severity::warning;
    constexpr duration response = detail::response_time;
    // A revolution at 3,600 rpm, 1.4 % fast and 1.4 % slow, rounded outward.
    constexpr duration fastest = 16'436'554ns;
    constexpr duration slowest = 16'903'314ns;
    static const verify::rule_table table{
        {"st506.single_select", "controller", none, none,
         "At most one drive is selected, since they share the status lines.",
         "assumed from the daisy chain of Shugart ES 030467-0 §4", error, "select_n"},
        {"st506.step_width", "controller", 500ns, none, "The width of a step pulse.",
         "Seagate ST225 manual", error, "step_n"},
        {"st506.buffered_step_period", "controller", 5us, 200us,
         "The period of a burst of steps to a buffered drive.", "Seagate ST225 manual", error,
         "step_n"},
        {"st506.slow_step_period", "controller", 3ms, none,
         "The period of slow steps, the only kind that an unbuffered drive takes.",
         "Seagate ST225 manual", error, "step_n"},
        {"st506.direction_setup", "controller", 100ns, none,
         "DIRECTION IN is stable before a step.", "unconfirmed ST506 figure", error,
         "step_n direction_in_n"},
        {"st506.shugart_step_width", "controller", 5us, none, "The width of a 1610-3's step pulse.",
         "Xebec S1410A Owner's Manual", error, "step_n"},
        {"st506.shugart_step_period", "controller", 40us, none, "A 1610-3's fastest step rate.",
         "Shugart ES 030467-0 §9.3", error, "step_n"},
        {"st506.shugart_direction_setup", "controller", 5us, none,
         "A 1610-3 sets DIRECTION IN before a step.", "Xebec S1410A Owner's Manual", error,
         "step_n direction_in_n"},
        {"st506.write_while_seeking", "controller", none, none,
         "WRITE GATE opens only while SEEK COMPLETE is true, and no step comes while it is open.",
         "NCR Decision Mate V manual", error, "write_gate_n seek_complete_n"},
        {"st506.write_gate_to_data", "controller", none, 400ns,
         "The first write pulse follows WRITE GATE.", "Shugart 706 manual", error,
         "write_gate_n data.write_data"},
        {"st506.write_pulse_width", "controller", 50ns, 150ns, "The width of a write pulse.",
         "Shugart 706 manual", error, "write_gate_n data.write_data"},
        {"st506.write_pulse_spacing", "controller", none, 30ns,
         "Write pulses are 200, 300 or 400 ns apart, but for 12 ns of precompensation at each end "
         "and a clock that is 1.4 % off.",
         "Shugart 706 manual; the clock's tolerance is assumed", error,
         "write_gate_n data.write_data"},
        {"st506.outputs_gated", "drive", none, response,
         "The status lines are released while no drive is selected.",
         "Xebec S1410A Owner's Manual; the time is assumed", error, "select_n"},
        {"st506.drive_selected", "drive", none, response,
         "DRIVE SELECTED on the data cable follows the drive's select line.",
         "Shugart ES 030467-0 §4.2; the time is assumed", error, "select_n data.selected_n"},
        {"st506.seek_complete_drop", "drive", none, 3ms,
         "SEEK COMPLETE drops after a step, before the next slow step could come.",
         "NCR Decision Mate V manual; the time is assumed", warning, "step_n seek_complete_n"},
        {"st506.seek_timeout", "drive", none, 1s, "SEEK COMPLETE returns after the last step.",
         "Xebec S1410A Owner's Manual", error, "step_n seek_complete_n"},
        {"st506.track0", "drive", none, response,
         "TRACK 0 agrees with the steps; stepping past either end leads back to track 0.",
         "Seagate ST212 manual; the time is assumed", error,
         "step_n direction_in_n seek_complete_n track0_n"},
        {"st506.write_fault", "drive", none, response,
         "WRITE FAULT answers a write gate that opens during a seek, or on a missing head.",
         "NCR Decision Mate V manual; the time is assumed", error, "write_gate_n write_fault_n"},
        {"st506.index_period", "drive", fastest, slowest,
         "From one leading edge of INDEX to the next: 3,600 rpm within 1.4 %.",
         "Seagate ST212 manual; Shugart ES 030467-0 §7.2", error, "index_n"},
        {"st506.index_width", "drive", 200us, 1500us, "The width of INDEX.", "Seagate ST212 manual",
         error, "index_n"},
        {"st506.head_switch_time", "drive", none, 8us, "Read data follows a change of head.",
         "Shugart 706 manual", warning, "head_n write_gate_n seek_complete_n data.read_data"},
        {"st506.write_to_read_time", "drive", none, 8us, "Read data follows the end of a write.",
         "unconfirmed ST506 figure", warning, "write_gate_n seek_complete_n data.read_data"},
        {"st506.read_pulse_width", "drive", 50ns, 150ns, "The width of a read pulse.",
         "Shugart 706 manual", error, "data.read_data"},
    };
    return table;
}

}  // namespace platter::st506
