#include <platter/scsi/protocol.h>
#include <platter/system/detail/testbed/target.h>

#include <fmt/core.h>

namespace platter::detail {

scsi::command target::six_byte_command(std::uint8_t opcode, unsigned lun, std::uint32_t lba,
                                       unsigned count, std::uint8_t control) const {
    bytes cdb = scsi::make_cdb(opcode, lba, count, lun);
    cdb.back() = control;
    return {id(), cdb, {}, lun};
}

std::string target_context::name(const std::string& part) const {
    return fmt::format("target{}{}{}", entry.id, part.empty() ? "" : "_", part);
}

}  // namespace platter::detail
