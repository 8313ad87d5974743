#pragma once

#include <platter/controller/detail/firmware/firmware.h>
#include <platter/controller/detail/wren/wren_driver.h>

namespace platter::controller::detail {

/// What only the WREN controller's program has.
class wren_firmware : public firmware {
public:
    wren_firmware(microprocessor& cpu, host_driver& host, wren_driver& disk, fault_injector& faults,
                  bool cold_start)
        : firmware(cpu, host, disk, faults, cold_start), drives_(disk) {}

private:
    std::vector<command_entry> own_commands() override;
    /// The format has a CRC, and no ECC.
    sense_code correct_block() override { return sense_code::uncorrectable_data; }
    std::uint32_t known_check() const override {
        return drives_.sector_bytes() == 512 ? 0xa442 : 0xfdf6;
    }

    outcome ignore_drive_parameters();
    outcome read_defect_log();
    sense_code fetch_defect_log();

    wren_driver& drives_;
};

}  // namespace platter::controller::detail
