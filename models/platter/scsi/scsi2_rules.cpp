#include <platter/scsi/detail/rule_words.h>
#include <platter/scsi/profile.h>

namespace platter::scsi {
namespace {

constexpr std::string_view timing_table = "Conner 501-072 Table 5-9";

verify::rule_table rules_beyond_scsi1() {
    using namespace detail::rule_words;
    const auto at_least = [](std::string_view id, duration least, std::string_view statement) {
        return verify::rule{id,        "both",       least, std::nullopt,
                            statement, timing_table, error, transfer_lines};
    };
    return {
        at_least("scsi.transmit_assertion_period", 80ns,
                 "The width of a slow REQ or ACK, as sent."),
        at_least("scsi.transmit_negation_period", 80ns, "The gap between slow pulses, as sent."),
        at_least("scsi.transmit_setup_time", 23ns, "Slow data before its strobe, as sent."),
        at_least("scsi.transmit_hold_time", 53ns, "Slow data after its strobe, as sent."),
        at_least("scsi.receive_assertion_period", 70ns,
                 "The width of a slow REQ or ACK, as received."),
        at_least("scsi.receive_negation_period", 70ns, "The gap between slow pulses, as received."),
        at_least("scsi.receive_setup_time", 15ns, "Slow data before its strobe, as received."),
        at_least("scsi.receive_hold_time", 25ns, "Slow data after its strobe, as received."),
        at_least("scsi.fast_transmit_assertion_period", 30ns,
                 "The width of a fast REQ or ACK, as sent."),
        at_least("scsi.fast_transmit_negation_period", 30ns,
                 "The gap between fast pulses, as sent."),
        at_least("scsi.fast_transmit_setup_time", 23ns, "Fast data before its strobe, as sent."),
        at_least("scsi.fast_transmit_hold_time", 33ns, "Fast data after its strobe, as sent."),
        at_least("scsi.fast_receive_assertion_period", 22ns,
                 "The width of a fast REQ or ACK, as received."),
        at_least("scsi.fast_receive_negation_period", 22ns,
                 "The gap between fast pulses, as received."),
        at_least("scsi.fast_receive_setup_time", 15ns, "Fast data before its strobe, as received."),
        at_least("scsi.fast_receive_hold_time", 25ns, "Fast data after its strobe, as received."),
        {"scsi.wide_negotiation", "both", none, none,
         "The answer to a wide offer is no wider than the offer.", "SCSI-2", error, transfer_lines},
        {"scsi.wide_residue", "target", none, none,
         "IGNORE WIDE RESIDUE names one byte, and comes straight after wide DATA IN.", "SCSI-2",
         error, transfer_lines},
        {"scsi.queue_tag", "both", none, none,
         "A queue tag comes straight after IDENTIFY, and a target's is a simple one.", "SCSI-2",
         error, transfer_lines},
        {"scsi.linked_status", "target", none, none,
         "LINKED COMMAND COMPLETE follows an intermediate status.", "SCSI-2", error,
         transfer_lines},
    };
}

}  // namespace

const verify::rule_table& scsi2_rules() {
    static const verify::rule_table table = [] {
        verify::rule_table rows = scsi1_rules();
        verify::rule_table more = rules_beyond_scsi1();
        // SCSI-1's limit stays, under another name, for the SCSI-1 devices on the bus.
        const auto supersede = [&](verify::rule& row, std::string_view old_id, duration least) {
            more.emplace_back(row).id = old_id;
            row.min = least;
            row.source = timing_table;
        };
        for (verify::rule& row : rows) {
            if (row.id == "scsi.arbitration_delay") {
                supersede(row, "scsi.scsi1_arbitration_delay", 2400ns);
            } else if (row.id == "scsi.data_setup") {
                // A system deskew delay and a cable skew delay.
                supersede(row, "scsi.scsi1_data_setup", 45ns + 4ns);
            } else if (row.id == "scsi.arbitration_priority") {
                row.statement = "Only the first ID in the order 7 to 0, 15 to 8 asserts SEL.";
            }
        }
        rows.insert(rows.end(), more.begin(), more.end());
        return rows;
    }();
    return table;
}

}  // namespace platter::scsi
