#include <platter/base/detail/configs.h>
#include <platter/media/detail/image_files.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/testbed/st506_entry.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// In the order of the two enums.
std::vector<names> st506_fault_lists() {
    return {{"error_burst", "damaged_id", "missing_id_mark", "missing_data_mark"},
            {"wrong_cylinder", "endless_seek", "no_index", "no_track0", "not_ready", "write_fault",
             "speed_error", "jitter", "peak_shift"}};
}

media::sector_layout read_layout(const json_value& spec, unsigned sector_bytes,
                                 file_ledger& files) {
    media::sector_layout layout;
    layout.sector_bytes = sector_bytes;
    if (const json_value* format = spec.find("format")) {
        const names shipped = shipped_configs("formats");
        layout.format = lower_case(format->as_string());
        if (std::find(shipped.begin(), shipped.end(), layout.format) == shipped.end()) {
            layout.format = format->as_path();
            format->blame([&] { open_config("formats", format->as_string(), format->folder()); });
            files.add_config(layout.format);
        }
    }
    const unsigned sectors =
        spec.blame([&] { return load_track_format(layout.format, sector_bytes).sectors; });
    layout.interleave = spec.unsigned_or("interleave", 1, 0, std::max(sectors - 1, 1U));
    return layout;
}

media::medium read_medium(const json_value& spec, const media::geometry& size,
                          const media::sector_layout& layout, file_ledger& files) {
    const bool formatted = spec.bool_or("formatted", true);
    if (const json_value* image = spec.find("image")) {
        if (!formatted) {
            spec.at("formatted").fail("a blank medium cannot have an \"image\"");
        }
        const path file = files.add_image(*image);
        media::medium disks = image->blame([&] { return media::medium::load(file, size, layout); });
        for (const std::string& warning : disks.warnings()) {
            SC_REPORT_WARNING("platter/image", warning.c_str());
        }
        return disks;
    }
    return spec.blame([&] {
        return formatted ? media::medium::formatted(size, layout)
                         : media::medium::blank(size, layout);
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

st506_kind::st506_kind(const json_value& spec, bool under_shugart_1610)
    : shugart_1610(under_shugart_1610) {
    if (const json_value* size = spec.find("sector_bytes")) {
        sector_bytes = size->as_unsigned(0, 1 << 20);
        if (sector_bytes != 256 && sector_bytes != 512) {
            size->fail("a 1610-3 has sectors of 256 or 512 bytes");
        }
    }
}

names st506_kind::drive_keys() {
    return {"model", "image", "save", "formatted", "interleave", "format"};
}

std::unique_ptr<st506::drive> st506_kind::make_drive(const json_value& spec,
                                                     const target_context& context,
                                                     const model& type,
                                                     const st506::drive_options& options) const {
    media::medium disks =
        read_medium(spec, type.size, read_layout(spec, sector_bytes, context.files), context.files);
    auto built =
        std::make_unique<st506::drive>(context.name(fmt::format("drive{}", options.unit)).c_str(),
                                       type, std::move(disks), options);
    if (const json_value* save = spec.find("save")) {
        save->blame([file = save->as_path()] { kind_to_save(file); });
        context.files.add_save(
            *save, spec.find("image"),
            [&medium = built->medium()](const path& file) { return medium.save(file); });
    }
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
