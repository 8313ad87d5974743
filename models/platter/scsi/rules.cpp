#include <platter/scsi/profile.h>

namespace platter::scsi {

const verify::rule_table& sasi_rules() {
    constexpr std::optional<duration> none;
    // CDC 77738386 §11.2.
    constexpr duration bus_clear_delay = 800ns;
    constexpr duration bus_settle_delay = 400ns;
    constexpr duration cable_skew_delay = 10ns;
    constexpr duration data_release_delay = 400ns;
    constexpr duration deskew_delay = 45ns;
    constexpr duration reset_hold_time = 25us;
    constexpr duration selection_abort_time = 200us;
    constexpr duration selection_timeout_delay = 250ms;
    static const verify::rule_table table{
        {"scsi.signal_source", "both", none, none,
         "Each line is driven only by the device that owns it in that phase.",
         "CDC 77738386 §11.1.3"},
        {"scsi.phase_sequence", "both", none, none,
         "Bus free leads only to selection, and a data phase follows a command phase.",
         "CDC 77738386 §12.3.1, Figure 12.3-2"},
        {"scsi.bus_free_release", "both", none, bus_settle_delay + bus_clear_delay,
         "Every line is released after BSY and SEL go false.", "CDC 77738386 §12.1.1"},
        {"scsi.bus_free_to_selection", "initiator", bus_settle_delay + bus_clear_delay, none,
         "The bus is free before an initiator drives it.", "CDC 77738386 §12.1.3.1"},
        {"scsi.selection_deskew", "initiator", 2 * deskew_delay, none,
         "The IDs are on the data lines before SEL.", "CDC 77738386 §12.1.3.1"},
        {"scsi.selection_ids", "initiator", none, none,
         "One or two ID bits are asserted, and stay so until the target answers.",
         "CDC 77738386 §12.1.3.3"},
        {"scsi.selection_hold", "initiator", 50us, none,
         "In normal mode, SEL is held until BSY answers or has had time to.",
         "Shugart ES 030467-0 §6.1.7, §9.3"},
        {"scsi.selection_pulse_width", "initiator", 100ns, none, "In pulse mode, the width of SEL.",
         "Shugart ES 030467-0 §9.3"},
        {"scsi.selection_response_time", "target", none, 50us, "BSY answers SEL.",
         "Shugart ES 030467-0 §9.3"},
        {"scsi.selection_abort_time", "target", none, selection_abort_time,
         "BSY answers before the selection could have been aborted.",
         "CDC 77738386 §11.2.13, §12.1.3.5"},
        {"scsi.invalid_selection", "target", none, none,
         "No target answers a selection with more than two ID bits, or none.",
         "CDC 77738386 §12.1.3.3"},
        {"scsi.selection_release", "initiator", 2 * deskew_delay, none,
         "SEL and the IDs are held after BSY.", "CDC 77738386 §12.1.3.3"},
        {"scsi.selection_timeout_delay", "initiator", selection_timeout_delay, none,
         "The recommended wait for an answer before giving up.", "CDC 77738386 §11.2.14",
         verify::severity::warning},
        {"scsi.selection_timeout_procedure", "initiator", selection_abort_time + 2 * deskew_delay,
         none, "On a time-out, the data lines are released before SEL.", "CDC 77738386 §12.1.3.5"},
        {"scsi.sel_in_transfer", "both", none, none,
         "The information phases begin after SEL is false, and it stays so.",
         "CDC 77738386 §12.1.5"},
        {"scsi.bsy_hold", "target", none, none,
         "BSY stays true through the selection and every handshake.", "CDC 77738386 §12.1.5"},
        {"scsi.reserved_phase", "target", none, none,
         "No byte moves in a reserved phase, nor in MESSAGE OUT on a bus without ATN.",
         "CDC 77738386 §12.1.5, §12.1.9.2"},
        {"scsi.bus_settle_delay", "target", bus_settle_delay, none,
         "C/D, I/O and MSG are valid before a phase's first REQ.", "CDC 77738386 §12.1.5"},
        {"scsi.phase_hold", "target", none, none,
         "C/D, I/O and MSG stay valid until the last ACK is negated.", "CDC 77738386 §12.1.5"},
        {"scsi.data_setup", "both", deskew_delay + cable_skew_delay, none,
         "Data is valid before REQ toward the initiator, and before ACK toward the target.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.data_hold", "both", none, none,
         "Data stays valid until ACK toward the initiator, and until REQ is false toward the "
         "target.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.req_assertion", "target", none, none, "REQ is asserted only once ACK is false.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.ack_assertion", "initiator", none, none, "ACK is asserted only once REQ is true.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.req_negation", "target", none, none, "REQ is negated only once ACK is true.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.ack_negation", "initiator", none, none, "ACK is negated only once REQ is false.",
         "CDC 77738386 §12.1.5.1"},
        {"scsi.data_release_delay", "initiator", none, data_release_delay,
         "The initiator releases the data lines after I/O is asserted.",
         "CDC 77738386 §11.2.8, §12.1.10"},
        {"scsi.bus_turnaround", "target", data_release_delay + bus_settle_delay, none,
         "The target waits after asserting I/O before it drives the data lines.",
         "CDC 77738386 §12.1.10"},
        {"scsi.target_data_release", "target", none, deskew_delay,
         "The target releases the data lines after negating I/O.", "CDC 77738386 §12.1.10"},
        {"scsi.unexpected_bus_free", "target", none, none,
         "The target frees the bus only after COMMAND COMPLETE.", "CDC 77738386 §12.1.1"},
        {"scsi.reset_hold_time", "both", reset_hold_time, none, "The width of RST.",
         "CDC 77738386 §11.2.12"},
        {"scsi.bus_clear_delay", "both", none, bus_clear_delay,
         "Every other line is released after RST is asserted.", "CDC 77738386 §11.2.3, §12.2.2"},
        {"scsi.shugart_transfer_period", "target", 1us, none,
         "A 1610-3 moves at most 1 MB/s: the time from REQ to REQ.", "Shugart ES 030467-0 §3.2"},
        {"scsi.shugart_first_req", "target", none, 20us,
         "A 1610-3's first REQ follows the start of the command phase.",
         "Xebec S1410A Owner's Manual"},
        {"scsi.shugart_data_setup", "target", 125ns, none, "A 1610-3's data is stable before REQ.",
         "Xebec S1410A Owner's Manual"},
        {"scsi.shugart_sequence", "target", none, none,
         "A 1610-3 takes six command bytes, moves any data, and sends one status byte with no "
         "reserved bit set and then the message 00h.",
         "Shugart ES 030467-0 §8.1, §8.4"},
    };
    return table;
}

}  // namespace platter::scsi
