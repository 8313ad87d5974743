#pragma once

#include <platter/scsi/protocol.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/steps/misstep_keys.h>
#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// What a driver knows of a target that is built on scsi::target: an embedded drive, or a user's.
class scsi_target : public target {
public:
    using target::target;

    void finish() override {}
    std::string describe_error() const override { return ""; }

    std::uint32_t addressable_blocks() const override { return 0xffff'ffff; }

    bool has_unit_attention() const override { return true; }

    std::vector<scsi::command> preparation(unsigned /*lun*/) const override {
        std::vector<scsi::command> commands{
            {id(), scsi::make_cdb(scsi::opcode::request_sense, 0, 18)}};
        if (starts_stopped_) {
            commands.push_back({id(), scsi::make_cdb(scsi::opcode::start_stop_unit, 0, 1)});
        }
        return commands;
    }

    scsi::command read(unsigned /*lun*/, std::uint32_t lba, unsigned blocks) const override {
        return {id(), scsi::read_cdb(lba, static_cast<std::uint16_t>(blocks))};
    }
    scsi::command write(unsigned /*lun*/, std::uint32_t lba, unsigned blocks) const override {
        return {id(), scsi::write_cdb(lba, static_cast<std::uint16_t>(blocks))};
    }
    scsi::command format(unsigned /*lun*/, unsigned interleave) const override {
        return {id(), scsi::make_cdb(scsi::opcode::format_unit, 0, interleave)};
    }

    bool takes_bus_errors() const override { return true; }

protected:
    /// In the order of scsi::bus_error::kind.
    static names bus_error_kinds() { return {"bad_parity", "bus_free", "lost_req"}; }
    fault read_bus_error(const json_value& spec, std::size_t kind) {
        allow_fault_keys(spec, {"phase", "byte"});
        const scsi::bus_error error{static_cast<scsi::bus_error::kind>(kind),
                                    read_phase(spec.at("phase")), read_byte_number(spec)};
        return spec.blame([&] { return make_bus_error(error); });
    }

    bool starts_stopped_ = false;
};

}  // namespace platter::detail
