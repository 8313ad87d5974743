#include <platter/media/detail/raw_file.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/testbed/wren_entry.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

constexpr unsigned any_count = 0xffff'ffff;

std::optional<wren::recovery> read_recovery(const json_value& owner) {
    const json_value* spec = owner.find("recovered_by");
    if (spec == nullptr) {
        return std::nullopt;
    }
    spec->allow_keys({"offset", "strobe"});
    const auto choice = [spec](std::string_view key, const names& choices) {
        const json_value* given = spec->find(key);
        return given != nullptr ? 1 + given->as_choice(choices) : 0;
    };
    const std::size_t offset = choice("offset", {"plus", "minus"});
    const std::size_t strobe = choice("strobe", {"early", "late"});
    if (offset == 0 && strobe == 0) {
        spec->fail(R"(name an "offset", a "strobe" or both)");
    }
    return wren::recovery{static_cast<wren::recovery::shift>(offset),
                          static_cast<wren::recovery::timing>(strobe)};
}

wren::medium read_bit_medium(const json_value& spec, const wren::geometry& size,
                             const wren::sector_format& format, file_ledger& files) {
    const unsigned interleave = spec.unsigned_or("interleave", 1, 0, format.sectors - 1);
    const json_value* image = spec.find("image");
    if (!spec.bool_or("formatted", true)) {
        if (image != nullptr) {
            spec.at("formatted").fail("a blank medium cannot have an \"image\"");
        }
        return wren::medium::blank(size, format);
    }
    if (image == nullptr) {
        return wren::medium::formatted(size, format, interleave);
    }
    const path file = files.add_image(*image);
    return image->blame([&] { return wren::medium::load(file, size, format, interleave); });
}

void read_defects(const json_value& spec, wren::medium& disks, std::uint64_t seed) {
    if (const json_value* list = spec.find("defects")) {
        for (const json_value* entry : list->items()) {
            entry->allow_keys({"cylinder", "head", "byte", "bits", "recovered_by"});
            const auto number = [entry](std::string_view key) {
                return entry->at(key).as_unsigned(0, any_count);
            };
            const wren::defect spot{{number("cylinder"), number("head")},
                                    number("byte"),
                                    entry->unsigned_or("bits", 1, 1, 64),
                                    read_recovery(*entry)};
            entry->blame([&] { disks.add_factory_defect(spot); });
        }
    }
    if (const json_value* count = spec.find("random_defects")) {
        const unsigned wanted = count->as_unsigned(0, any_count);
        count->blame([&] { disks.add_factory_defects(wanted, seed); });
    }
}

wren::error_rates read_error_rates(const json_value* spec) {
    if (spec == nullptr) {
        return {};
    }
    spec->allow_keys({"soft", "hard", "seek"});
    const auto rate = [spec](std::string_view key, double most) {
        const json_value* given = spec->find(key);
        return given != nullptr ? given->as_number(0, most) : 0;
    };
    return {rate("soft", 1e-3), rate("hard", 1e-3), rate("seek", 1)};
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

wren_kind::wren_kind(const json_value& spec) {
    if (const json_value* size = spec.find("sector_bytes")) {
        const unsigned sector_bytes = size->as_unsigned(0, 1 << 20);
        format = size->blame([=] { return wren::sector_format::of(sector_bytes); });
    }
}

names wren_kind::drive_keys() {
    return {"model",      "image",   "save",           "formatted",
            "interleave", "defects", "random_defects", "error_rates"};
}

std::unique_ptr<wren::drive> wren_kind::make_drive(const json_value& spec,
                                                   const target_context& context, const model& type,
                                                   wren::drive_options options) const {
    wren::medium disks = read_bit_medium(spec, type.size, format, context.files);
    // Each drive of a system has defects of its own.
    read_defects(spec, disks, (context.run.seed * 8 + context.id) * 4 + options.unit);
    options.errors = read_error_rates(spec.find("error_rates"));
    auto built =
        std::make_unique<wren::drive>(context.name(fmt::format("drive{}", options.unit)).c_str(),
                                      type, std::move(disks), options);
    if (const json_value* save = spec.find("save")) {
        // The run must not be lost to a name that can never be saved.
        save->blame([file = save->as_path()] { require_raw_name(file); });
        context.files.add_save(
            *save, spec.find("image"),
            [&medium = built->medium()](const path& file) { return medium.save(file); });
    }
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
