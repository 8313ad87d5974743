#pragma once

#include <platter/platter.h>

#include "support/scenario_runs.h"
#include "support/simulation.h"

#include <gmock/gmock.h>

#include <set>

namespace platter::test {

/// A host, a 1610-3 and its drives under both checkers, built from the public classes.
class shugart_bench : public testing::Test {
protected:
    using drive_ailment = st506::drive_fault::kind;
    using medium_flaw = st506::medium_fault::kind;

    /// With the default parameters and sectors of 512 bytes.
    static constexpr std::uint32_t track = 17;
    static constexpr std::uint32_t cylinder = 4 * track;

    // The control byte.
    static constexpr unsigned no_retry = 0x80;
    static constexpr unsigned no_reread = 0x40;
    static constexpr unsigned from_buffer = 0x20;
    static constexpr unsigned servo_gap = 0x10;
    static constexpr unsigned fast_steps = 0x06;

    /// Optional, for a test that needs the modules before the simulation starts.
    void build();
    /// Runs `body` in a thread. Any violation but those `tolerated` fails the test.
    void run(std::function<void()> body);

    static bytes cdb(unsigned opcode, std::uint32_t lba = 0, unsigned count = 0,
                     unsigned control = fast_steps, unsigned lun = 0);
    scsi::result send(const bytes& command, const bytes& data = {});
    /// The sense bytes after a command that must fail, or "good".
    std::string outcome(const bytes& command, const bytes& data = {});
    /// The data of a command that must succeed.
    bytes good(const bytes& command, const bytes& data = {});
    std::string sense() { return to_hex(good(cdb(0x03, 0, 0, 0))); }
    std::string error_log(unsigned lun = 0) { return to_hex(good(cdb(0xe7, 0, 0, 0, lun))); }
    bytes read(std::uint32_t lba, unsigned blocks = 1) { return good(cdb(0x08, lba, blocks)); }
    void write(std::uint32_t lba, const bytes& data);
    void set_parameters(const char* hex) { good(cdb(0x0c, 0, 0, 0), from_hex(hex)); }
    static bytes address(std::uint32_t lba);
    static duration length_of(const scsi::result& done) { return done.end - done.start; }

    void inject(const st506::drive_fault& spec, const fault_schedule& when = {});
    void inject(const st506::medium_fault& spec, const fault_schedule& when = {});
    static fault_schedule for_reads(std::uint32_t lba, unsigned count);
    static fault_schedule for_time(duration length, duration after = 0ns);

    // Set these before build() or run().
    level link = level::pins;
    conditions timing;
    controller::shugart_1610_jumpers jumpers;
    scsi::initiator_options host_options;
    std::vector<std::string> models{"st412"};
    std::function<media::medium(const media::geometry&)> make_medium;
    bool cold_start = false;
    std::set<std::string> tolerated;

    verify::findings findings;
    std::unique_ptr<scsi::bus> bus;
    std::unique_ptr<scsi::initiator> host;
    std::unique_ptr<controller::shugart_1610> board;
    std::unique_ptr<st506::cables> cables;
    std::vector<std::unique_ptr<st506::drive>> drives;

private:
    std::unique_ptr<scsi::checker> bus_checker_;
    std::unique_ptr<st506::checker> cable_checker_;
};

/// Each test runs with every link at pins, and again with every link at tlm.
class Shugart : public shugart_bench, public testing::WithParamInterface<level> {
protected:
    Shugart() { link = GetParam(); }
};

/// For what can be seen only on the pins.
class ShugartPins : public shugart_bench {};

}  // namespace platter::test
