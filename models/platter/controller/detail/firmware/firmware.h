#pragma once

#include <platter/controller/detail/firmware/disk_driver.h>
#include <platter/core/fault.h>

namespace platter::controller::detail {

/// The program that the controllers share: one function for each command of Shugart ES 030467-0
/// §8.2 and §8.3. Each controller adds the commands that only it has.
class firmware {
public:
    firmware(const firmware&) = delete;
    firmware& operator=(const firmware&) = delete;
    virtual ~firmware() = default;

    /// From the processor's reset. It never returns.
    void run();

    traced_number traced_sense;

protected:
    /// What is checked and set up before the command's own function runs.
    enum class needs : std::uint8_t { nothing, lun, drive, block };

    struct command_entry {
        std::uint8_t opcode;
        std::string_view name;
        needs requirement;
        std::function<outcome()> perform;
    };

    firmware(microprocessor& cpu, host_driver& host, disk_driver& disk, fault_injector& faults,
             bool cold_start);

    microprocessor& cpu_;
    host_driver& host_;

    struct variables {
        command_block command;
        /// Of the last command, for Request Sense.
        outcome sense;
        unsigned sense_lun = 0;
        /// From the power-on test, for the first command to report.
        sense_code power_on_error = sense_code::none;
        /// Where the sector that was last read or written is in the buffer.
        std::uint32_t sector_address = 0;
        std::uint8_t burst_length = 0;
        /// A replaced track that this command has met, and its alternate.
        std::optional<std::pair<media::track_address, media::track_address>> detour;
    };
    variables ram_;

private:
    virtual std::vector<command_entry> own_commands() = 0;
    /// For a sector in the buffer whose check has failed after all its retries.
    virtual sense_code correct_block() = 0;
    /// The check of a freshly formatted sector.
    virtual std::uint32_t known_check() const = 0;

    // firmware.cpp
    std::vector<command_entry> all_commands();
    void serve_command();
    outcome execute();

    // control_commands.cpp
    outcome test_unit_ready();
    outcome rezero_unit();
    outcome request_sense();
    outcome seek();
    outcome request_logout();

    // transfer_commands.cpp
    outcome read() { return read_blocks(true); }
    outcome read_verify() { return read_blocks(false); }
    outcome write();
    outcome write_sector_buffer();
    outcome read_sector_buffer();
    outcome read_blocks(bool to_host);
    sense_code read_block(std::uint32_t lba);
    sense_code transfer_block(disk_operation operation, std::uint32_t lba);
    sense_code on_track(const media::track_address& home,
                        const std::function<disk_result(const sector_id&)>& work);
    unsigned slots() const { return unsigned{buffer_bytes} / disk_.sector_bytes(); }
    std::uint32_t slot_address(unsigned block) const {
        return block % slots() * disk_.sector_bytes();
    }

    // format_commands.cpp
    outcome format_unit();
    outcome format_track();
    outcome format_bad_track();
    outcome check_track_format();
    outcome assign_alternate_track();
    outcome format_tracks(std::uint32_t from, std::uint32_t to, track_kind kind);
    sense_code prepare_to_format();
    sense_code lay_track(std::uint32_t lba, const media::track_address& named, track_kind kind);
    disk_result compare_ids(const sector_id& expected);
    sense_code read_track_kind(std::uint32_t lba, track_kind& kind);
    std::uint32_t track_start(std::uint32_t lba) const { return lba - lba % disk_.sectors(); }

    // diagnostic_commands.cpp
    outcome ram_diagnostic();
    outcome drive_diagnostic();
    outcome controller_diagnostic();

    disk_driver& disk_;
    fault_injector& faults_;
    bool skip_power_on_test_;
    std::vector<command_entry> commands_;
};

}  // namespace platter::controller::detail
