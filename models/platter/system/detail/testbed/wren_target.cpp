#include <platter/controller/detail/wren/board.h>
#include <platter/system/detail/testbed/controller_target.h>
#include <platter/system/detail/testbed/wren_entry.h>
#include <platter/system/detail/testbed/wren_target.h>

namespace platter::detail {
namespace {

class wren_target : public controller_target<controller::wren_controller, wren_kind> {
public:
    wren_target(const json_value& spec, const target_context& context, const wren_kind& kind)
        : controller_target(spec, context, kind, kind.format.sector_bytes) {
        controller_ = std::make_unique<controller::wren_controller>(
            context.name().c_str(),
            controller::wren_controller_options{id(), kind.format.sector_bytes,
                                                chain_.declared().drives, context.bus_link,
                                                chain_.link(), context.run, context.cold_start});
        attach(context.bus);
    }

    // It has the 1610-3's host port.
    void declare(scsi::profile& bus_profile) const override { bus_profile.shugart_1610.set(id()); }

    device_manual manual() const override { return wren_controller_manual(); }

    std::optional<std::uint32_t> capacity(unsigned lun) const override {
        return chain_.models()[lun].size.blocks(wren::sector_format::of(*block_bytes(lun)));
    }

    std::vector<scsi::command> preparation(unsigned /*lun*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<target> make_wren_target(const json_value& spec, const target_context& context) {
    spec.allow_keys({"model", "id", "sector_bytes", "cable_level", "cable", "drives"});
    return std::make_unique<wren_target>(spec, context, wren_kind(spec));
}

}  // namespace platter::detail
