#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/shugart/board.h>
#include <platter/system/detail/testbed/controller_target.h>
#include <platter/system/detail/testbed/shugart_target.h>
#include <platter/system/detail/testbed/st506_entry.h>

namespace platter::detail {
namespace {

class shugart_target : public controller_target<controller::shugart_1610, st506_kind> {
public:
    shugart_target(const json_value& spec, const target_context& context, const st506_kind& kind)
        : controller_target(spec, context, kind, kind.sector_bytes),
          jumpers_{context.id, kind.sector_bytes} {
        if (const json_value* mode = spec.find("selection")) {
            jumpers_.pulse_selection = mode->as_choice({"normal", "pulse"}) == 1;
        }
        if (const json_value* mode = spec.find("reset")) {
            jumpers_.software_reset = mode->as_choice({"hardware", "software"}) == 1;
        }
        controller_ = std::make_unique<controller::shugart_1610>(
            context.name().c_str(),
            controller::shugart_1610_options{jumpers_, context.bus_link, chain_.link(), context.run,
                                             context.cold_start});
        attach(context.bus);
    }

    void declare(scsi::profile& bus_profile) const override {
        bus_profile.shugart_1610.set(id());
        bus_profile.pulse_selection = bus_profile.pulse_selection || jumpers_.pulse_selection;
    }

    device_manual manual() const override { return shugart_1610_manual(); }

    std::optional<std::uint32_t> capacity(unsigned lun) const override {
        const media::geometry& size = chain_.models()[lun].size;
        return size.cylinders * size.heads * (jumpers_.sector_bytes == 512 ? 17 : 32);
    }

    // Shugart ES 030467-0 §8.2.12
    std::vector<scsi::command> preparation(unsigned lun) const override {
        constexpr std::uint8_t longest_burst = 8;
        const st506::drive_model& model = chain_.models()[lun];
        bytes block;
        append_big_endian(block, model.size.cylinders, 2);
        append_big_endian(block, model.size.heads, 1);
        append_big_endian(block, model.reduce_write_current_cylinder, 2);
        append_big_endian(block, model.precompensation_cylinder, 2);
        block.push_back(longest_burst);
        return {{id(), {0x0c, 0, 0, 0, 0, 0}, block}};
    }

private:
    std::uint8_t control_byte(unsigned lun) const override {
        constexpr std::uint8_t steps_of_40us = 0x06;
        return chain_.models()[lun].buffered ? steps_of_40us : 0;
    }

    controller::shugart_1610_jumpers jumpers_;
};

}  // namespace

std::unique_ptr<target> make_shugart_target(const json_value& spec, const target_context& context) {
    spec.allow_keys(
        {"model", "id", "sector_bytes", "selection", "reset", "cable_level", "cable", "drives"});
    return std::make_unique<shugart_target>(spec, context, st506_kind(spec, true));
}

}  // namespace platter::detail
