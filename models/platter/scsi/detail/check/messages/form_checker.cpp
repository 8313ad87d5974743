#include <platter/scsi/detail/check/messages/form_checker.h>

namespace platter::scsi::detail {

form_checker::form_checker(const connection_view& link) : link_(link) {
    if (link.bus.is_scsi2()) {
        scsi2_.emplace(scsi2_rules{{link.book, "scsi.wide_residue"},
                                   {link.book, "scsi.queue_tag"},
                                   {link.book, "scsi.linked_status"}});
    }
}

void form_checker::judge_form(const bytes& message, bool by_target) {
    const std::uint8_t first = message[0];
    if (is_identify(first)) {
        const unsigned reserved =
            message::identify_reserved | (by_target ? message::identify_may_disconnect : 0);
        link_.require(identify_bits_, (first & reserved) == 0, by_target,
                      "IDENTIFY had a bit set that must be zero");
        return;
    }
    const bool only_in = first == message::command_complete ||
                         first == message::save_data_pointer ||
                         first == message::restore_pointers || first == message::disconnect;
    const bool only_out = first == message::initiator_detected_error || first == message::abort ||
                          first == message::no_operation ||
                          first == message::message_parity_error ||
                          first == message::bus_device_reset;
    const bool scsi2_in = is_linked_complete(first) || first == message::ignore_wide_residue;
    const bool scsi2_out = first == message::abort_tag || first == message::clear_queue;
    const bool wrong_way = by_target ? only_out || (link_.parties.scsi2 && scsi2_out)
                                     : only_in || (link_.parties.scsi2 && scsi2_in);
    link_.require(direction_, !wrong_way, by_target,
                  "it sent a message that only the other side may send");
}

void form_checker::judge_place(const bytes& message, bool by_target, bool wide,
                               pointer_checker& command) {
    if (!scsi2_ || !link_.parties.scsi2) {
        return;
    }
    const std::uint8_t first = message[0];
    if (is_queue_tag(message)) {
        link_.require(scsi2_->queue_tag,
                      place_.after_identify && (!by_target || first == message::simple_tag),
                      by_target,
                      "the queue tag did not follow IDENTIFY, or a target's was not a simple one");
    } else if (first == message::ignore_wide_residue && by_target) {
        link_.require_of_target(
            scsi2_->wide_residue, place_.after_data_in && wide && message[1] == 1,
            "IGNORE WIDE RESIDUE did not follow wide DATA IN, or did not name one byte");
    } else if (is_linked_complete(first) && by_target) {
        link_.require_of_target(
            scsi2_->linked_status,
            (command.last_status() & ~status::condition_met) == status::intermediate,
            "LINKED COMMAND COMPLETE came with no intermediate status");
        command.on_linked_command();
    }
    // After a reselection, the target may answer ATN between IDENTIFY and its tag.
    if (by_target || !link_.parties.reselected) {
        place_.after_identify =
            is_identify(first) ||
            (place_.after_identify && link_.parties.reselected && !is_queue_tag(message));
    }
    place_.after_data_in = place_.after_data_in && !by_target;
}

}  // namespace platter::scsi::detail
