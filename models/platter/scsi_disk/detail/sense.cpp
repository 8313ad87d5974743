#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/sense.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace platter::scsi_disk::detail {

bytes sense::encoded() const {
    bytes data{static_cast<std::uint8_t>((lba ? 0xf0 : 0x70) | (deferred ? 1 : 0)), 0,
               static_cast<std::uint8_t>(key | (wrong_length ? 0x20 : 0))};
    platter::detail::append_big_endian(data, lba.value_or(0), 4);
    data.insert(data.end(), {10, 0, 0, 0, 0, code, qualifier, 0, 0, 0, 0});
    return data;
}

std::string describe_sense(const bytes& data) {
    using namespace cause;
    constexpr std::array known{write_reallocated,
                               recovered_by_retries,
                               recovered_by_ecc,
                               read_reallocated,
                               other_defect_format,
                               becoming_ready,
                               motor_stopped,
                               unrecovered_read,
                               record_not_found,
                               not_formatted,
                               no_spare,
                               message_refused,
                               short_parameters,
                               invalid_opcode,
                               lba_out_of_range,
                               invalid_cdb_field,
                               invalid_lun,
                               invalid_parameter,
                               was_reset,
                               modes_changed,
                               commands_cleared,
                               microcode_changed,
                               overlapped_commands,
                               miscompare,
                               message_error,
                               internal_failure,
                               reselection_failed,
                               parity_error,
                               initiator_error,
                               illegal_messages};
    if (data.size() < 14) {
        return "";
    }
    const auto* const found = std::find_if(known.begin(), known.end(), [&](const sense& each) {
        return each.key == (data[2] & 0xf) && each.code == data[12] && each.qualifier == data[13];
    });
    return fmt::format("sense key {:X}h, code {:02X}h{}{}", data[2] & 0xf, data[12],
                       found != known.end() ? ": " : "", found != known.end() ? found->text : "");
}

}  // namespace platter::scsi_disk::detail
