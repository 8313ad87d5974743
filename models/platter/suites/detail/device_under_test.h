#pragma once

#include <platter/core/fault.h>
#include <platter/report/detail/coverage/manual.h>
#include <platter/scsi/bus_error.h>
#include <platter/scsi/command.h>

namespace platter::detail {

/// A bad spot in one block, whatever the drive's format and code.
struct block_flaw {
    std::uint32_t lba = 0;
    /// Retries or the code still give the right data.
    bool recoverable = false;
};

/// A target as its host's driver knows it, and the faults that a suite can give it.
class device_under_test {
public:
    device_under_test(unsigned id, device_manual manual) : id_(id), manual_(std::move(manual)) {}
    device_under_test(const device_under_test&) = delete;
    device_under_test& operator=(const device_under_test&) = delete;
    virtual ~device_under_test() = default;

    unsigned id() const { return id_; }
    const device_manual& manual() const { return manual_; }

    /// What a driver would know and send. `block_bytes` is none where there is no drive.
    virtual std::optional<unsigned> block_bytes(unsigned lun) const = 0;
    /// Of a drive that cannot be asked, since SASI has no READ CAPACITY.
    virtual std::optional<std::uint32_t> capacity(unsigned /*lun*/) const { return std::nullopt; }
    /// The most that a command can address, whatever the drive holds.
    virtual std::uint32_t addressable_blocks() const = 0;
    virtual std::vector<scsi::command> preparation(unsigned lun) const = 0;
    /// With it, a driver asks why a command failed, and tries again after a unit attention or once
    /// it has started the motor.
    virtual bool has_unit_attention() const { return false; }
    virtual scsi::command read(unsigned lun, std::uint32_t lba, unsigned blocks) const = 0;
    /// Without its data.
    virtual scsi::command write(unsigned lun, std::uint32_t lba, unsigned blocks) const = 0;
    virtual scsi::command format(unsigned lun, unsigned interleave) const = 0;

    /// Each `make_` function may be called only where the one before it returns true.
    virtual bool takes_flaws(unsigned /*lun*/) const { return false; }
    virtual fault make_flaw(unsigned /*lun*/, const block_flaw& /*flaw*/) { return {}; }
    virtual bool takes_bus_errors() const { return false; }
    virtual fault make_bus_error(const scsi::bus_error& /*error*/) { return {}; }

private:
    unsigned id_;
    device_manual manual_;
};

}  // namespace platter::detail
