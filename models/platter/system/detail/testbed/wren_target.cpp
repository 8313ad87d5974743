#include <platter/controller/detail/wren/board.h>
#include <platter/system/detail/testbed/controller_target.h>
#include <platter/system/detail/testbed/wren_kind.h>

namespace platter::detail {
namespace {

class wren_target : public controller_target<controller::wren_controller, wren_kind> {
public:
    wren_target(const wren_controller_entry& entry, const target_context& context)
        : controller_target(entry.chain, context) {
        controller_ = std::make_unique<controller::wren_controller>(
            context.name().c_str(),
            controller::wren_controller_options{id(), entry.chain.sector_bytes(),
                                                entry.chain.declared.drives, context.bus_link,
                                                chain_.link(), context.run, context.cold_start});
        attach(context.bus);
    }

    std::optional<std::uint32_t> capacity(unsigned lun) const override {
        return chain_.models()[lun].size.blocks(wren::sector_format::of(*block_bytes(lun)));
    }

    std::vector<scsi::command> preparation(unsigned /*lun*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<target> make_target(const wren_controller_entry& entry,
                                    const target_context& context) {
    return std::make_unique<wren_target>(entry, context);
}

}  // namespace platter::detail
