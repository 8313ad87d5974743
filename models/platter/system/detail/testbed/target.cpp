#include <platter/media/detail/image_files.h>
#include <platter/media/detail/raw_file.h>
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

void target_context::add_save(const medium_entry& medium, bool has_tracks,
                              file_ledger::saver save) const {
    if (medium.save == nullptr) {
        return;
    }
    const path file = medium.save->as_path();
    medium.save->blame([&] {
        has_tracks ? void(kind_to_save(file)) : require_raw_name(file);
        if (std::error_code ignored;
            medium.image != nullptr && equivalent(file, medium.image->as_path(), ignored)) {
            require_true_name(file);
        }
    });
    files.add_save(*medium.save, medium.image, std::move(save));
}

}  // namespace platter::detail
