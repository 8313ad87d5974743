#include <platter/base/error.h>
#include <platter/hda/detail/block_faults.h>
#include <platter/st506/detail/drive_faults.h>

namespace platter::st506::detail {
namespace {

fault ailment_of(drive_ailments& ailments, level link, const drive_fault& spec) {
    using kind = drive_fault::kind;
    switch (spec.what) {
        case kind::wrong_cylinder:
            return make_landing_fault(ailments.wrong_cylinder, spec.cylinders, spec.seeks);
        case kind::endless_seek: return ailments.endless_seek.make(true);
        case kind::no_index: return ailments.no_index.make(true);
        case kind::no_track0: return ailments.no_track0.make(true);
        case kind::not_ready: return ailments.not_ready.make(true);
        case kind::write_fault: return ailments.write_fault.make(true);
        case kind::speed_error:
            if (!(std::abs(spec.percent) <= 10)) {
                throw input_error("a speed error must be from -10 to 10 percent");
            }
            return ailments.speed_error.make(spec.percent / 100);
        case kind::jitter:
        case kind::peak_shift: break;
    }
    if (link != level::pins) {
        throw input_error("jitter and peak shift exist only at pins, and this link runs at tlm");
    }
    if (spec.time < 0ns || spec.time > 100ns) {
        throw input_error("jitter and peak shift must be from 0 to 100 ns");
    }
    return (spec.what == kind::jitter ? ailments.jitter : ailments.peak_shift).make(spec.time);
}

/// Finds the block as a controller would, at its alternate if its track was replaced.
std::optional<flaw> place_flaw(const surfaces& disks, const track_format& format,
                               const medium_fault& spec) {
    using kind = medium_fault::kind;
    media::track_address address = disks.address_of(spec.lba / format.sectors);
    const unsigned sector = format.first_sector + spec.lba % format.sectors;
    auto site = find_sector(disks.recorded(address), format, sector);
    if (site && site->id.kind == track_kind::replaced && disks.holds(site->id.track)) {
        address = site->id.track;
        site = find_sector(disks.recorded(address), format, sector);
    }
    const bool in_id = spec.what == kind::damaged_id || spec.what == kind::missing_id_mark;
    if (!site || (!in_id && !site->data_mark)) {
        return std::nullopt;
    }
    flaw spot{address, in_id ? site->id_mark : *site->data_mark, std::nullopt};
    if (spec.what == kind::damaged_id) {
        spot.burst = error_burst{8 * format.id_template.size(), 1, 1};
    } else if (spec.what == kind::error_burst) {
        spot.burst = error_burst{8 * format.data_mark.size() + spec.first_bit, spec.bits,
                                 ~std::uint64_t{0} >> (64 - spec.bits)};
    }
    return spot;
}

}  // namespace

fault make_drive_fault(drive_logic& logic, level link, const drive_fault& spec) {
    return [&logic, set = ailment_of(logic.ailments, link, spec)](bool active) {
        logic.change([&] { set(active); });
    };
}

fault make_medium_fault(drive_logic& logic, media::medium& disks, const medium_fault& spec) {
    surfaces& tracks = disks.internals();
    std::shared_ptr<const track_format>& format = logic.ailments.medium_format;
    if (!format) {
        format = std::make_shared<track_format>(
            load_track_format(disks.layout().format, disks.layout().sector_bytes));
    }
    require_block_burst(spec.lba, tracks.track_count() * format->sectors, spec.first_bit, spec.bits,
                        8 * (format->data_length() - format->data_mark.size()));
    return [&logic, &tracks, format, spec, number = std::size_t{0}](bool active) mutable {
        logic.change([&] {
            if (!active) {
                tracks.remove_flaw(number);
            } else if (const auto spot = place_flaw(tracks, *format, spec)) {
                number = tracks.add_flaw(*spot);
            } else {
                warn_of_missing_block(spec.lba);
            }
        });
    };
}

}  // namespace platter::st506::detail
