#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/shugart/board.h>
#include <platter/st506/checker.h>
#include <platter/system/detail/fault_keys.h>
#include <platter/system/detail/shugart_target.h>
#include <platter/system/detail/st506_entry.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

controller::shugart_1610_jumpers read_jumpers(const json_value& spec, unsigned id) {
    controller::shugart_1610_jumpers jumpers;
    jumpers.id = id;
    if (const json_value* size = spec.find("sector_bytes")) {
        jumpers.sector_bytes = size->as_unsigned(0, 1 << 20);
        if (jumpers.sector_bytes != 256 && jumpers.sector_bytes != 512) {
            size->fail("a 1610-3 has sectors of 256 or 512 bytes");
        }
    }
    if (const json_value* mode = spec.find("selection")) {
        jumpers.pulse_selection = mode->as_choice({"normal", "pulse"}) == 1;
    }
    if (const json_value* mode = spec.find("reset")) {
        jumpers.software_reset = mode->as_choice({"hardware", "software"}) == 1;
    }
    return jumpers;
}

class shugart_target : public target {
public:
    shugart_target(const json_value& spec, const target_context& context)
        : target(context.id), jumpers_(read_jumpers(spec, context.id)) {
        const cable_options wiring = context.drive_cables(spec);
        controller_ = std::make_unique<controller::shugart_1610>(
            context.name().c_str(),
            controller::shugart_1610_options{jumpers_, context.bus_link, wiring.link, context.run,
                                             context.cold_start});
        cables_ = std::make_unique<st506::cables>(context.name("cables").c_str(), wiring);
        context.bus.attach(controller_->bus_connector());
        cables_->attach(controller_->drive_connector());

        st506::profile declared;
        declared.shugart_1610 = true;
        for (const json_value* entry : spec.at("drives").items()) {
            const auto unit = static_cast<unsigned>(drives_.size());
            if (unit == st506::max_drives) {
                entry->fail("a 1610-3 takes at most two drives");
            }
            st506::drive& added = *drives_.emplace_back(
                make_st506_drive(*entry, context, jumpers_.sector_bytes,
                                 {unit, wiring.link, context.run, context.cold_start}));
            cables_->attach(added);
            const st506::drive_model& model = added.model();
            declared.drives[unit] = {model.buffered, model.size.cylinders, model.size.heads};
        }
        checker_ = std::make_unique<st506::checker>(context.name("checker").c_str(), *cables_,
                                                    context.findings, declared);
    }

    void declare(scsi::profile& bus_profile) const override {
        bus_profile.shugart_1610.set(id());
        bus_profile.pulse_selection = bus_profile.pulse_selection || jumpers_.pulse_selection;
    }

    void trace(vcd_writer& vcd, const std::string& prefix) override {
        cables_->trace(vcd, prefix + "st506");
        controller_->trace(vcd, prefix + "controller");
        for (const auto& drive : drives_) {
            drive->trace(vcd, fmt::format("{}controller.drive{}", prefix, drive->unit()));
        }
    }

    void finish() override { checker_->finish(); }

    std::uint64_t work_done() const override { return controller_->internals().cpu.work_done(); }

    std::string describe_state() const override {
        return fmt::format("the firmware of target {} is in {}", id(),
                           controller_->internals().cpu.state.get());
    }

    std::string describe_error() const override {
        const std::uint64_t code = controller_->internals().program.traced_sense.get();
        return fmt::format("sense {:02X}h, {}", code,
                           to_string(static_cast<controller::detail::sense_code>(code)));
    }

    std::optional<unsigned> block_bytes(unsigned lun) const override {
        return lun < drives_.size() ? std::optional(jumpers_.sector_bytes) : std::nullopt;
    }

    std::uint32_t addressable_blocks() const override { return 1U << 21; }

    // Shugart ES 030467-0 §8.2.12
    std::vector<scsi::command> preparation(unsigned lun) const override {
        constexpr std::uint8_t longest_burst = 8;
        const st506::drive_model& model = drives_[lun]->model();
        bytes block;
        append_big_endian(block, model.size.cylinders, 2);
        append_big_endian(block, model.size.heads, 1);
        append_big_endian(block, model.reduce_write_current_cylinder, 2);
        append_big_endian(block, model.precompensation_cylinder, 2);
        block.push_back(longest_burst);
        return {{id(), {0x0c, 0, 0, 0, 0, 0}, block}};
    }

    scsi::command read(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return drive_command(0x08, lun, lba, blocks);
    }
    scsi::command write(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return drive_command(0x0a, lun, lba, blocks);
    }
    scsi::command format(unsigned lun, unsigned interleave) const override {
        return drive_command(0x04, lun, 0, interleave);
    }

    fault_injector& faults() override { return controller_->faults(); }

    fault make_fault(const json_value& spec, unsigned lun) override {
        const auto [list, kind] = read_fault_kind(
            spec, {line_fault_kinds(), {"bad_ram", "bad_rom", "bad_ecc"}, st506_fault_kinds()});
        if (list == 0) {
            const line_fault broken = read_line_fault(spec, {"scsi", "st506"});
            return spec.blame([&] { return cables_->make_fault(broken); });
        }
        if (list == 1) {
            allow_fault_keys(spec, {});
            return controller_->make_fault(static_cast<controller::board_fault>(kind));
        }
        if (lun >= drives_.size()) {
            spec.fail(fmt::format("target {} has no drive at LUN {}", id(), lun));
        }
        return make_st506_fault(spec, *drives_[lun]);
    }

private:
    scsi::command drive_command(std::uint8_t opcode, unsigned lun, std::uint32_t lba,
                                unsigned count) const {
        constexpr std::uint8_t steps_of_40us = 0x06;
        bytes cdb{opcode};
        append_big_endian(cdb, lun << 21 | lba, 3);
        append_big_endian(cdb, count, 1);
        cdb.push_back(drives_[lun]->model().buffered ? steps_of_40us : 0);
        return {id(), cdb};
    }

    controller::shugart_1610_jumpers jumpers_;
    std::unique_ptr<controller::shugart_1610> controller_;
    std::unique_ptr<st506::cables> cables_;
    std::vector<std::unique_ptr<st506::drive>> drives_;
    std::unique_ptr<st506::checker> checker_;
};

}  // namespace

std::unique_ptr<target> make_shugart_target(const json_value& spec, const target_context& context) {
    spec.allow_keys(
        {"model", "id", "sector_bytes", "selection", "reset", "cable_level", "cable", "drives"});
    return std::make_unique<shugart_target>(spec, context);
}

}  // namespace platter::detail
