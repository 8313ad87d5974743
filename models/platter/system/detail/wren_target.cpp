#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/wren/board.h>
#include <platter/system/detail/fault_keys.h>
#include <platter/system/detail/wren_entry.h>
#include <platter/system/detail/wren_target.h>
#include <platter/wren/checker.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

wren::sector_format read_sector_format(const json_value& spec) {
    const json_value* size = spec.find("sector_bytes");
    if (size == nullptr) {
        return {};
    }
    const unsigned sector_bytes = size->as_unsigned(0, 1 << 20);
    return size->blame([=] { return wren::sector_format::of(sector_bytes); });
}

class wren_target : public target {
public:
    wren_target(const json_value& spec, const target_context& context)
        : target(context.id), format_(read_sector_format(spec)) {
        const cable_options wiring = context.drive_cables(spec);
        cables_ = std::make_unique<wren::cables>(context.name("cables").c_str(), wiring);
        wren::profile declared{{}, format_};
        for (const json_value* entry : spec.at("drives").items()) {
            const auto unit = static_cast<unsigned>(drives_.size());
            if (unit == wren::max_drives) {
                entry->fail("a WREN's command cable takes at most three drives");
            }
            cables_->attach(*drives_.emplace_back(make_wren_drive(
                *entry, context, format_, {unit, wiring.link, context.run, context.cold_start})));
            declared.drives[unit] = drives_.back()->model().size;
        }
        controller_ = std::make_unique<controller::wren_controller>(
            context.name().c_str(),
            controller::wren_controller_options{id(), format_.sector_bytes, declared.drives,
                                                context.bus_link, wiring.link, context.run,
                                                context.cold_start});
        context.bus.attach(controller_->bus_connector());
        cables_->attach(controller_->drive_connector());
        checker_ = std::make_unique<wren::checker>(context.name("checker").c_str(), *cables_,
                                                   context.findings, declared);
    }

    // It has the 1610-3's host port.
    void declare(scsi::profile& bus_profile) const override { bus_profile.shugart_1610.set(id()); }

    void trace(vcd_writer& vcd, const std::string& prefix) override {
        cables_->trace(vcd, prefix + "wren");
        controller_->trace(vcd, prefix + "controller");
        for (const auto& drive : drives_) {
            drive->trace(vcd, fmt::format("{}controller.drive{}", prefix, drive->unit()));
        }
    }

    void finish() override { checker_->finish(); }

    std::uint64_t work_done() const override { return board().cpu.work_done(); }

    std::string describe_state() const override {
        return fmt::format("the firmware of target {} is in {}", id(), board().cpu.state.get());
    }

    std::string describe_error() const override {
        const auto code =
            static_cast<controller::detail::sense_code>(board().program.traced_sense.get());
        return fmt::format("sense {:02X}h, {}", static_cast<unsigned>(code), to_string(code));
    }

    std::optional<unsigned> block_bytes(unsigned lun) const override {
        return lun < drives_.size() ? std::optional(format_.sector_bytes) : std::nullopt;
    }
    std::uint32_t addressable_blocks() const override { return 1U << 21; }
    std::vector<scsi::command> preparation(unsigned /*lun*/) const override { return {}; }

    scsi::command read(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return six_bytes(0x08, lun << 21 | lba, blocks);
    }
    scsi::command write(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return six_bytes(0x0a, lun << 21 | lba, blocks);
    }
    scsi::command format(unsigned lun, unsigned interleave) const override {
        return six_bytes(0x04, lun << 21, interleave);
    }

    fault_injector& faults() override { return controller_->faults(); }

    fault make_fault(const json_value& spec, unsigned lun) override {
        const auto [list, kind] = read_fault_kind(spec, {line_fault_kinds(),
                                                         {"bad_ram", "bad_rom", "bad_ecc"},
                                                         wren_medium_fault_kinds(),
                                                         wren_drive_fault_kinds()});
        if (list == 0) {
            const line_fault broken = read_line_fault(spec, {"scsi", "wren"});
            return spec.blame([&] { return cables_->make_fault(broken); });
        }
        if (list == 1) {
            allow_fault_keys(spec, {});
            return controller_->make_fault(static_cast<controller::board_fault>(kind));
        }
        if (lun >= drives_.size()) {
            spec.fail(fmt::format("target {} has no drive at LUN {}", id(), lun));
        }
        const auto make = [&](const auto& described) {
            return spec.blame([&] { return drives_[lun]->make_fault(described); });
        };
        return list == 2 ? make(read_wren_medium_fault(spec)) : make(read_wren_drive_fault(spec));
    }

private:
    const controller::detail::wren_board& board() const { return controller_->internals(); }

    scsi::command six_bytes(std::uint8_t opcode, std::uint32_t address, unsigned count) const {
        bytes cdb{opcode};
        append_big_endian(cdb, address, 3);
        append_big_endian(cdb, count << 8, 2);
        return {id(), cdb};
    }

    wren::sector_format format_;
    std::unique_ptr<wren::cables> cables_;
    std::vector<std::unique_ptr<wren::drive>> drives_;
    std::unique_ptr<controller::wren_controller> controller_;
    std::unique_ptr<wren::checker> checker_;
};

}  // namespace

std::unique_ptr<target> make_wren_target(const json_value& spec, const target_context& context) {
    spec.allow_keys({"model", "id", "sector_bytes", "cable_level", "cable", "drives"});
    return std::make_unique<wren_target>(spec, context);
}

}  // namespace platter::detail
