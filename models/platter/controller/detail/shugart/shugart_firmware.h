#pragma once

#include <platter/controller/detail/firmware/firmware.h>
#include <platter/controller/detail/shugart/st506_driver.h>

namespace platter::controller::detail {

/// What only the 1610-3's program has: drive parameters, and error correction.
class shugart_firmware : public firmware {
public:
    shugart_firmware(microprocessor& cpu, host_driver& host, st506_driver& disk,
                     const track_format& format, fault_injector& faults, bool cold_start)
        : firmware(cpu, host, disk, faults, cold_start), drives_(disk), format_(format) {}

private:
    std::vector<command_entry> own_commands() override;
    sense_code correct_block() override;
    std::uint32_t known_check() const override {
        return format_.sector_bytes == 512 ? 0x2324d7b7 : 0x0f38073d;
    }

    outcome set_drive_parameters();
    outcome read_ecc_burst_length();

    st506_driver& drives_;
    const track_format& format_;
};

}  // namespace platter::controller::detail
