#include <platter/base/detail/configs.h>
#include <platter/media/detail/track_format.h>
#include <platter/report/detail/description/reader.h>

#include <algorithm>

namespace platter::detail {
namespace {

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

void read_defects(const json_value& spec, wren_drive_entry& drive) {
    constexpr unsigned most = 0xffff'ffff;
    if (const json_value* list = spec.find("defects")) {
        for (const json_value* entry : list->items()) {
            entry->allow_keys({"cylinder", "head", "byte", "bits", "recovered_by"});
            const auto number = [entry](std::string_view key) {
                return entry->at(key).as_unsigned(0, most);
            };
            const wren::defect spot{{number("cylinder"), number("head")},
                                    number("byte"),
                                    entry->unsigned_or("bits", 1, 1, 64),
                                    read_recovery(*entry)};
            drive.defects.push_back({spot, entry});
        }
    }
    if (const json_value* count = spec.find("random_defects")) {
        drive.random_defects = {count->as_unsigned(0, most), count};
    }
}

/// What differs between the kinds of drive cable.
struct cable_kind {
    std::string_view scope;
    names drive_keys;
    /// What our controller takes.
    std::size_t most_drives;
    std::string_view too_many;
};

/// Reads each drive's model, and for a run its medium.
template <class Chain, class Load>
void read_drives(const json_value& owner, const entry_context& context, const cable_kind& kind,
                 Load load, Chain& chain) {
    if (!context.for_run && owner.find("drives") == nullptr) {
        return;
    }
    for (const json_value* entry : owner.at("drives").items()) {
        const auto unit = static_cast<unsigned>(chain.drives.size());
        if (unit == (context.for_run ? kind.most_drives : chain.declared.drives.size())) {
            entry->fail(context.for_run ? kind.too_many
                                        : "the cable has no select line for this drive");
        }
        context.allow_keys(*entry, kind.drive_keys);
        const json_value& name = entry->is_object() ? entry->at("model") : *entry;
        context.files.add_config(name.as_path());
        auto& drive = chain.drives.emplace_back();
        drive.source = entry;
        drive.model = name.blame([&] { return load(name.as_string(), name.folder()); });
        drive.is_rtl = context.rtl != nullptr && context.rtl->replaces_drive(kind.scope, unit);
        if (drive.is_rtl) {
            refuse_images(*entry);
        } else if (context.for_run) {
            drive.medium = read_medium(*entry);
            if (!drive.medium.formatted && drive.medium.image != nullptr) {
                entry->at("formatted").fail(R"(a blank medium cannot have an "image")");
            }
        }
    }
}

}  // namespace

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

chain_settings read_chain_settings(const json_value& owner, const entry_context& context) {
    chain_settings settings;
    if (const json_value* size = owner.find("sector_bytes")) {
        settings.stated_sector_bytes = size->as_unsigned(context.for_run ? 0 : 1, 1 << 20);
    }
    if (context.for_run) {
        const level own = read_level(owner.find("cable_level"), context.bus_link);
        settings.cables = read_cable(
            owner, context.rtl != nullptr ? level::pins : context.forced_link.value_or(own), 100ns);
    } else {
        settings.cables = read_cable(owner, level::pins, 1us, 1us);
    }
    return settings;
}

st506_chain read_st506_chain(const json_value& owner, const entry_context& context) {
    st506_chain chain{read_chain_settings(owner, context), {}, {}};
    if (context.for_run && chain.sector_bytes() != 256 && chain.sector_bytes() != 512) {
        owner.at("sector_bytes").fail("a 1610-3 has sectors of 256 or 512 bytes");
    }
    read_drives(owner, context,
                {"st506",
                 {"model", "image", "save", "formatted", "interleave", "format"},
                 st506::max_drives,
                 "a 1610-3 takes at most two drives"},
                st506::load_drive, chain);
    for (std::size_t unit = 0; unit < chain.drives.size(); ++unit) {
        st506_drive_entry& drive = chain.drives[unit];
        chain.declared.drives[unit] = {drive.model.buffered, drive.model.size.cylinders,
                                       drive.model.size.heads};
        if (context.for_run && !drive.is_rtl) {
            drive.layout = read_layout(*drive.source, chain.sector_bytes(), context.files);
        }
    }
    return chain;
}

wren_chain read_wren_chain(const json_value& owner, const entry_context& context) {
    wren_chain chain{read_chain_settings(owner, context), {}, {}};
    wren::sector_format format;
    if (context.for_run) {
        if (const json_value* size = owner.find("sector_bytes")) {
            format = size->blame([&] { return wren::sector_format::of(chain.sector_bytes()); });
        }
        chain.declared.format = format;
    }
    read_drives(owner, context,
                {"wren",
                 {"model", "image", "save", "formatted", "interleave", "defects", "random_defects",
                  "error_rates"},
                 wren::max_drives,
                 "a WREN's command cable takes at most three drives"},
                wren::load_drive, chain);
    for (std::size_t unit = 0; unit < chain.drives.size(); ++unit) {
        wren_drive_entry& drive = chain.drives[unit];
        chain.declared.drives[unit] = drive.model.size;
        chain.declared.blank[unit] =
            drive.source->is_object() && !drive.source->bool_or("formatted", true);
        if (context.for_run && !drive.is_rtl) {
            drive.interleave = drive.source->unsigned_or("interleave", 1, 0, format.sectors - 1);
            read_defects(*drive.source, drive);
            drive.errors = read_error_rates(drive.source->find("error_rates"));
        }
    }
    return chain;
}

}  // namespace platter::detail
