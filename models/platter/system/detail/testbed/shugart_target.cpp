#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/shugart/board.h>
#include <platter/system/detail/testbed/controller_target.h>
#include <platter/system/detail/testbed/st506_kind.h>

namespace platter::detail {
namespace {

class shugart_target : public controller_target<controller::shugart_1610, st506_kind> {
public:
    shugart_target(const shugart_entry& entry, const target_context& context)
        : controller_target(entry.chain, context) {
        controller::shugart_1610_jumpers jumpers{id(), entry.chain.sector_bytes()};
        jumpers.pulse_selection = entry.pulse_selection;
        jumpers.software_reset = entry.software_reset;
        controller_ = std::make_unique<controller::shugart_1610>(
            context.name().c_str(),
            controller::shugart_1610_options{jumpers, context.bus_link, chain_.link(), context.run,
                                             context.cold_start});
        attach(context.bus);
    }

    std::optional<std::uint32_t> capacity(unsigned lun) const override {
        const media::geometry& size = chain_.models()[lun].size;
        return size.cylinders * size.heads * (block_bytes(lun) == 512U ? 17 : 32);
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
        return {{id(), scsi::make_cdb(sasi_opcode::set_drive_parameters), block}};
    }

private:
    std::uint8_t control_byte(unsigned lun) const override {
        constexpr std::uint8_t steps_of_40us = 0x06;
        return chain_.models()[lun].buffered ? steps_of_40us : 0;
    }
};

}  // namespace

std::unique_ptr<target> make_target(const shugart_entry& entry, const target_context& context) {
    return std::make_unique<shugart_target>(entry, context);
}

}  // namespace platter::detail
