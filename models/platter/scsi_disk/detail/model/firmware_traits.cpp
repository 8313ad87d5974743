#include <platter/scsi_disk/detail/model/firmware_traits.h>

namespace platter::scsi_disk::detail {

firmware_traits firmware_traits::of_wren_iv() {
    firmware_traits traits;
    traits.always_sends_sense = true;
    return traits;
}

firmware_traits firmware_traits::of_cfp2105() {
    firmware_traits traits;
    traits.follows = scsi::standard::scsi2;
    traits.queues_commands = true;
    traits.parses_ahead = true;
    traits.code_on_disk = true;
    traits.knows_long_cdbs = true;
    traits.has_cache = true;
    traits.corrects_on_the_fly = true;
    traits.reallocates_writes = true;
    traits.has_fixed_sectors = true;
    traits.can_lock_spindle = true;
    traits.has_service_lines = true;
    return traits;
}

std::vector<scsi::sense_data> firmware_traits::senses() const {
    using namespace scsi::sense;
    std::vector all{
        write_reallocated,   recovered_by_retries, recovered_by_ecc,   read_reallocated,
        other_defect_format, becoming_ready,       motor_stopped,      unrecovered_read,
        record_not_found,    not_formatted,        no_spare,           message_refused,
        short_parameters,    invalid_opcode,       lba_out_of_range,   invalid_cdb_field,
        invalid_lun,         invalid_parameter,    was_reset,          modes_changed,
        message_error,       internal_failure,     reselection_failed, parity_error,
        initiator_error,     illegal_messages};
    if (follows == scsi::standard::scsi2) {
        all.insert(all.end(),
                   {commands_cleared, microcode_changed, overlapped_commands, miscompare});
    }
    return all;
}

}  // namespace platter::scsi_disk::detail
