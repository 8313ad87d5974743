#include <platter/report/detail/description/reader.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/testbed/wren_kind.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

constexpr unsigned any_count = 0xffff'ffff;

wren::medium make_bit_medium(const wren_drive_entry& entry, const wren::sector_format& format,
                             file_ledger& files) {
    const wren::geometry& size = entry.model.size;
    if (const json_value* image = entry.medium.image) {
        const path file = files.add_image(*image);
        return image->blame(
            [&] { return wren::medium::load(file, size, format, entry.interleave); });
    }
    return entry.medium.formatted ? wren::medium::formatted(size, format, entry.interleave)
                                  : wren::medium::blank(size, format);
}

void add_defects(const wren_drive_entry& entry, wren::medium& disks, std::uint64_t seed) {
    for (const sourced<wren::defect>& spot : entry.defects) {
        spot.source->blame([&] { disks.add_factory_defect(spot.value); });
    }
    if (const auto& count = entry.random_defects) {
        count->source->blame([&] { disks.add_factory_defects(count->value, seed); });
    }
}

names wren_medium_fault_kinds() {
    return {"error_burst", "damaged_id", "missing_id_mark", "missing_data_mark"};
}

names wren_drive_fault_kinds() {
    return {"wrong_cylinder",   "endless_seek",   "no_index",   "not_ready",   "write_fault",
            "no_write_current", "multiple_heads", "power_loss", "speed_error", "jitter"};
}

wren::medium_fault read_wren_medium_fault(const json_value& spec) {
    wren::medium_fault spot;
    spot.what =
        static_cast<wren::medium_fault::kind>(spec.at("kind").as_choice(wren_medium_fault_kinds()));
    names keys{"lba", "reads", "recovered_by"};
    if (spot.what == wren::medium_fault::kind::error_burst) {
        keys.insert(keys.end(), {"first_bit", "bits"});
    }
    allow_fault_keys(spec, keys);
    spot.lba = spec.at("lba").as_unsigned(0, any_count);
    spot.first_bit = spec.unsigned_or("first_bit", 0, 0, any_count);
    spot.bits = spec.unsigned_or("bits", 1, 1, 64);
    spot.recovered_by = read_recovery(spec);
    return spot;
}

wren::drive_fault read_wren_drive_fault(const json_value& spec) {
    using kind = wren::drive_fault::kind;
    wren::drive_fault ailment;
    ailment.what = static_cast<kind>(spec.at("kind").as_choice(wren_drive_fault_kinds()));
    switch (ailment.what) {
        case kind::wrong_cylinder: {
            allow_fault_keys(spec, {"cylinders", "seeks"});
            const json_value* error = spec.find("cylinders");
            ailment.cylinders =
                error != nullptr ? static_cast<int>(error->as_integer(-2048, 2048)) : 1;
            ailment.seeks = spec.unsigned_or("seeks", 1, 1, any_count);
            break;
        }
        case kind::speed_error:
            allow_fault_keys(spec, {"percent"});
            ailment.percent = spec.at("percent").as_number(-10, 10);
            break;
        case kind::jitter:
            allow_fault_keys(spec, {"time"});
            ailment.time = spec.at("time").as_duration(0ns, 50ns);
            break;
        default: allow_fault_keys(spec, {});
    }
    return ailment;
}

}  // namespace

std::unique_ptr<wren::drive> wren_kind::make_drive(const chain& all, unsigned unit,
                                                   const target_context& context) {
    const wren_drive_entry& entry = all.drives[unit];
    wren::medium disks =
        make_bit_medium(entry, wren::sector_format::of(all.sector_bytes()), context.files);
    // Each drive of a system has defects of its own.
    add_defects(entry, disks, (context.run.seed * 8 + context.entry.id) * 4 + unit);
    wren::drive_options options{unit, all.cables.link, context.run, context.cold_start};
    options.errors = entry.errors;
    auto built = std::make_unique<wren::drive>(context.name(fmt::format("drive{}", unit)).c_str(),
                                               entry.model, std::move(disks), options);
    context.add_save(entry.medium, false,
                     [&medium = built->medium()](const path& file) { return medium.save(file); });
    return built;
}

// The controller has no ECC, so only a retry with another strobe can mend a burst.
wren::medium_fault wren_kind::burst_for(const block_flaw& flaw) {
    constexpr auto burst = wren::medium_fault::kind::error_burst;
    constexpr wren::recovery early{wren::recovery::shift::none, wren::recovery::timing::early};
    return flaw.recoverable ? wren::medium_fault{burst, flaw.lba, 0, 4, early}
                            : wren::medium_fault{burst, flaw.lba, 100, 40};
}

names wren_kind::fault_kinds() {
    names kinds = wren_medium_fault_kinds();
    const names more = wren_drive_fault_kinds();
    kinds.insert(kinds.end(), more.begin(), more.end());
    return kinds;
}

fault wren_kind::make_fault(const json_value& spec, drive& unit) {
    const auto make = [&](const auto& described) {
        return spec.blame([&] { return unit.make_fault(described); });
    };
    return read_fault_kind(spec, {wren_medium_fault_kinds(), wren_drive_fault_kinds()}).first == 0
               ? make(read_wren_medium_fault(spec))
               : make(read_wren_drive_fault(spec));
}

}  // namespace platter::detail
