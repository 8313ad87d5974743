#include <platter/base/error.h>
#include <platter/hda/detail/block_faults.h>
#include <platter/wren/detail/drive_faults.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::wren::detail {
namespace {

fault ailment_of(drive_logic& logic, level link, const drive_fault& spec) {
    using kind = drive_fault::kind;
    drive_ailments& ailments = logic.ailments;
    switch (spec.what) {
        case kind::wrong_cylinder:
            return make_landing_fault(logic.carriage().wrong_cylinder, spec.cylinders, spec.seeks);
        case kind::endless_seek: return logic.carriage().endless_seek.make(true);
        case kind::no_index: return ailments.no_index.make(true);
        case kind::not_ready: return ailments.not_ready.make(true);
        case kind::write_fault: return ailments.stray_write_current.make(true);
        case kind::no_write_current: return ailments.no_write_current.make(true);
        case kind::multiple_heads: return ailments.multiple_heads.make(true);
        case kind::power_loss: return ailments.power_loss.make(true);
        case kind::speed_error:
            if (!(std::abs(spec.percent) <= 10)) {
                throw input_error("a speed error must be from -10 to 10 percent");
            }
            return ailments.speed_error.make(spec.percent / 100);
        case kind::jitter: break;
    }
    if (link != level::pins) {
        throw input_error("jitter exists only at pins, and this link runs at tlm");
    }
    if (spec.time < 0ns || spec.time > 50ns) {
        throw input_error("jitter must be from 0 to 50 ns");
    }
    return ailments.jitter.make(spec.time);
}

std::optional<bit_flaw> place_flaw(const bit_surfaces& disks, const medium_fault& spec) {
    using kind = medium_fault::kind;
    const auto found = disks.locate(spec.lba);
    const sector_site* site = site_of(found.sites, spec.lba % disks.format().sectors);
    const bool in_address = spec.what == kind::damaged_id || spec.what == kind::missing_id_mark;
    if (site == nullptr || (!in_address && !site->data_sync)) {
        return std::nullopt;
    }
    bad_cells extent{7, 1};
    if (spec.what == kind::damaged_id) {
        extent = {8 * area::address_field - 1, 1};
    } else if (spec.what == kind::error_burst) {
        extent = {8 + cell_number{spec.first_bit}, spec.bits};
    }
    return bit_flaw{found.address, extent, spec.recovered_by,
                    in_address ? site->address_sync : site->data_sync};
}

}  // namespace

fault make_drive_fault(drive_logic& logic, level link, const drive_fault& spec) {
    return [&logic, set = ailment_of(logic, link, spec)](bool active) {
        logic.change([&] { set(active); });
    };
}

fault make_medium_fault(drive_logic& logic, bit_surfaces& disks, const medium_fault& spec) {
    const std::size_t field_bits = 8 * (data_field_bytes(disks.format()) - 1);
    require_block_burst(spec.lba, disks.size().blocks(disks.format()), spec.first_bit, spec.bits,
                        field_bits);
    return [&logic, &disks, spec, number = std::size_t{0}](bool active) mutable {
        logic.change([&] {
            if (!active) {
                disks.remove_flaw(number);
            } else if (const auto spot = place_flaw(disks, spec)) {
                number = disks.add_flaw(*spot);
            } else {
                warn_of_missing_block(spec.lba);
            }
        });
    };
}

}  // namespace platter::wren::detail
