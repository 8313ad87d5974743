#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/testbed/st506_kind.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

/// In the order of the two enums.
std::vector<names> st506_fault_lists() {
    return {{"error_burst", "damaged_id", "missing_id_mark", "missing_data_mark"},
            {"wrong_cylinder", "endless_seek", "no_index", "no_track0", "not_ready", "write_fault",
             "speed_error", "jitter", "peak_shift"}};
}

media::medium make_medium(const st506_drive_entry& entry, file_ledger& files) {
    const media::geometry& size = entry.model.size;
    if (const json_value* image = entry.medium.image) {
        const path file = files.add_image(*image);
        media::medium disks =
            image->blame([&] { return media::medium::load(file, size, entry.layout); });
        for (const std::string& warning : disks.warnings()) {
            SC_REPORT_WARNING("platter/image", warning.c_str());
        }
        return disks;
    }
    return entry.source->blame([&] {
        return entry.medium.formatted ? media::medium::formatted(size, entry.layout)
                                      : media::medium::blank(size, entry.layout);
    });
}

st506::medium_fault read_medium_fault(const json_value& spec, st506::medium_fault::kind what) {
    constexpr unsigned most = 0xffff'ffff;
    if (what == st506::medium_fault::kind::error_burst) {
        allow_fault_keys(spec, {"lba", "reads", "first_bit", "bits"});
    } else {
        allow_fault_keys(spec, {"lba", "reads"});
    }
    return {what, spec.at("lba").as_unsigned(0, most), spec.unsigned_or("first_bit", 0, 0, most),
            spec.unsigned_or("bits", 1, 1, 64)};
}

st506::drive_fault read_drive_fault(const json_value& spec, st506::drive_fault::kind what) {
    using kind = st506::drive_fault::kind;
    st506::drive_fault ailment;
    ailment.what = what;
    if (what == kind::wrong_cylinder) {
        allow_fault_keys(spec, {"cylinders", "seeks"});
        ailment.seeks = spec.unsigned_or("seeks", 1, 1, 0xffff'ffff);
        if (const json_value* cylinders = spec.find("cylinders")) {
            ailment.cylinders = static_cast<int>(cylinders->as_integer(-2048, 2048));
        }
    } else if (what == kind::speed_error) {
        allow_fault_keys(spec, {"percent"});
        ailment.percent = spec.at("percent").as_number(-10, 10);
    } else if (what == kind::jitter || what == kind::peak_shift) {
        allow_fault_keys(spec, {"time"});
        ailment.time = spec.at("time").as_duration(0ns, 100ns);
    } else {
        allow_fault_keys(spec, {});
    }
    return ailment;
}

}  // namespace

std::unique_ptr<st506::drive> st506_kind::make_drive(const chain& all, unsigned unit,
                                                     const target_context& context) {
    const st506_drive_entry& entry = all.drives[unit];
    auto built = std::make_unique<st506::drive>(
        context.name(fmt::format("drive{}", unit)).c_str(), entry.model,
        make_medium(entry, context.files),
        st506::drive_options{unit, all.cables.link, context.run, context.cold_start});
    context.add_save(entry.medium, true,
                     [&medium = built->medium()](const path& file) { return medium.save(file); });
    return built;
}

// The 1610-3's ECC mends a burst of up to eight bits.
st506::medium_fault st506_kind::burst_for(const block_flaw& flaw) {
    constexpr auto burst = st506::medium_fault::kind::error_burst;
    return flaw.recoverable ? st506::medium_fault{burst, flaw.lba, 0, 4}
                            : st506::medium_fault{burst, flaw.lba, 100, 40};
}

names st506_kind::fault_kinds() {
    const std::vector<names> lists = st506_fault_lists();
    names kinds = lists[0];
    kinds.insert(kinds.end(), lists[1].begin(), lists[1].end());
    return kinds;
}

fault st506_kind::make_fault(const json_value& spec, drive& unit) {
    const auto [list, kind] = read_fault_kind(spec, st506_fault_lists());
    const auto make = [&](const auto& described) {
        return spec.blame([&] { return unit.make_fault(described); });
    };
    return list == 0 ? make(read_medium_fault(spec, static_cast<st506::medium_fault::kind>(kind)))
                     : make(read_drive_fault(spec, static_cast<st506::drive_fault::kind>(kind)));
}

}  // namespace platter::detail
