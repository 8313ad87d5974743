#include <platter/base/detail/configs.h>
#include <platter/scsi_disk/detail/executor.h>
#include <platter/scsi_disk/drive_model.h>

#include <fmt/core.h>

namespace platter::scsi_disk {
namespace {

using namespace detail;

time_range read_delay(const json_value& range, duration least, duration most) {
    range.allow_keys({"min", "typical", "max"});
    const duration min = range.at("min").as_duration(least, most);
    const duration typical = range.at("typical").as_duration(min, most);
    return {min, typical, range.at("max").as_duration(typical, most)};
}

bus_timing read_timing(const json_value& spec) {
    struct entry {
        std::string_view key;
        time_range bus_timing::*field;
        duration least;
    };
    const std::vector<entry> entries{
        {"selection_response", &bus_timing::selection_response, 400ns},
        {"select_to_command", &bus_timing::select_to_command, 1us},
        {"select_to_message", &bus_timing::select_to_message, 1us},
        {"message_to_command", &bus_timing::message_to_command, 1us},
        {"seventh_command_byte", &bus_timing::seventh_command_byte, 0ns},
        {"decode", &bus_timing::decode, 1us},
        {"to_data", &bus_timing::to_data, 1us},
        {"to_message", &bus_timing::to_message, 1us},
        {"to_status", &bus_timing::to_status, 1us},
        {"status_to_message", &bus_timing::status_to_message, 1us},
        {"to_bus_free", &bus_timing::to_bus_free, 1us},
        {"reselect_to_identify", &bus_timing::reselect_to_identify, 1us},
        {"req_release", &bus_timing::req_release, 1ns},
        {"command_byte", &bus_timing::command_byte, 1ns},
        {"parameter_byte", &bus_timing::parameter_byte, 1ns},
        {"media_byte", &bus_timing::media_byte, 1ns},
    };
    names keys{"byte_period"};
    for (const entry& each : entries) {
        keys.push_back(each.key);
    }
    spec.allow_keys(keys);
    bus_timing timing;
    for (const entry& each : entries) {
        timing.*each.field = read_delay(spec.at(each.key), each.least,
                                        each.least < 1us ? duration{250us} : duration{100ms});
    }
    timing.byte_period = spec.at("byte_period").as_duration(0ns, 100us);
    return timing;
}

void read_mechanics(const json_value& root, drive_data& data) {
    data.size = {data.reserved_cylinders, root.at("heads").as_unsigned(1, 32),
                 root.at("rpm").as_unsigned(1000, 20000)};
    data.sector_overhead = root.at("sector_overhead").as_unsigned(16, 256);
    for (const json_value* entry : root.at("zones").items()) {
        entry->allow_keys({"cylinders", "track_bytes", "sectors"});
        zone band{entry->at("cylinders").as_unsigned(1, 8192),
                  entry->at("track_bytes").as_unsigned(10'000, 200'000)};
        if (data.scsi2) {
            band.sectors = entry->at("sectors").as_unsigned(
                4, band.track_bytes / (512 + data.sector_overhead));
        } else if (const json_value* count = entry->find("sectors")) {
            count->fail("only a scsi2 drive has sectors of a fixed size");
        }
        data.zones.push_back(band);
        data.size.cylinders += data.zones.back().cylinders;
        if (data.size.cylinders > 16'384) {
            entry->fail("the zones have more than 16,384 cylinders");
        }
    }
    if (data.zones.empty()) {
        root.at("zones").fail("a drive needs a zone");
    }
    const json_value& seek = root.at("seek");
    seek.allow_keys({"one_track", "average", "maximum", "head_switch"});
    hda::seek_times& times = data.mechanics.seek;
    times.one_track = seek.at("one_track").as_duration(100us, 1s);
    times.average = seek.at("average").as_duration(times.one_track, 1s);
    times.maximum = seek.at("maximum").as_duration(*times.average, 1s);
    data.head_switch = seek.at("head_switch").as_duration(0ns, times.one_track);
    data.mechanics.spin_up = root.at("spin_up").as_duration(0ns, 10min);
    data.format_per_track = root.at("format_per_track").as_duration(0ns, 1s);
    data.self_test = root.at("self_test").as_duration(0ns, 10min);
}

bytes read_inquiry(const json_value& spec);

buffer_plan read_plan(const json_value& spec, unsigned buffer_bytes) {
    spec.allow_keys({"segments", "segment_bytes"});
    const unsigned segments =
        spec.at("segments").as_unsigned(1, std::min(16U, buffer_bytes / 4096));
    return {segments, spec.at("segment_bytes").as_unsigned(4096, buffer_bytes / segments)};
}

void read_scsi2(const json_value& spec, drive_data& data) {
    spec.allow_keys({"reserved_cylinders", "sectors", "grown_defects", "write_settle", "spin_down",
                     "look_ahead_code", "queuing_code", "queuing_code_load", "queue_depth",
                     "milliwatts"});
    data.reserved_cylinders = spec.at("reserved_cylinders").as_unsigned(0, 255);
    data.most_sectors = spec.at("sectors").as_unsigned(2, 0x7fff'ffff);
    data.most_grown_defects = spec.at("grown_defects").as_unsigned(0, 8191);
    data.write_settle = spec.at("write_settle").as_duration(0ns, 100ms);
    data.spin_down = spec.at("spin_down").as_duration(0ns, 10min);
    data.look_ahead_plan = read_plan(spec.at("look_ahead_code"), data.buffer_bytes);
    data.queuing_plan = read_plan(spec.at("queuing_code"), data.buffer_bytes);
    data.queuing_load = spec.at("queuing_code_load").as_duration(0ns, 1s);
    data.queue_depth = spec.at("queue_depth").as_unsigned(1, 128);
    const json_value& power = spec.at("milliwatts");
    const names modes(power_modes.begin(), power_modes.end() - 1);
    power.allow_keys(modes);
    for (const std::string_view mode : modes) {
        data.watts.push_back(power.at(mode).as_unsigned(0, 1'000'000) / 1000.0);
    }
    data.watts.push_back(0);
}

/// What may differ between the models of one family.
void read_identity(const json_value& root, drive_data& data) {
    data.name = printable(root.at("name").as_string());
    data.wide = root.bool_or("wide", data.wide);
    data.parity_jumper = root.bool_or("parity_jumper", data.parity_jumper);
    if (data.wide && !data.scsi2) {
        root.at("wide").fail("only a scsi2 drive can be wide");
    }
    data.inquiry = read_inquiry(root.at("inquiry"));
}

void read_sync(const json_value& spec, drive_data& data) {
    data.sync_offset = spec.at("offset").as_unsigned(0, 254);
    if (const json_value* shortest = spec.find("shortest_period_factor")) {
        spec.allow_keys({"shortest_period_factor", "offset"});
        for (unsigned factor = shortest->as_unsigned(25, 255); factor <= 255; ++factor) {
            data.sync_factors.push_back(static_cast<std::uint8_t>(factor));
        }
        return;
    }
    spec.allow_keys({"period_factors", "offset"});
    for (const json_value* factor : spec.at("period_factors").items()) {
        const unsigned least = data.sync_factors.empty() ? 25 : data.sync_factors.back() + 1U;
        data.sync_factors.push_back(static_cast<std::uint8_t>(factor->as_unsigned(least, 255)));
    }
}

bytes read_inquiry(const json_value& spec) {
    spec.allow_keys({"header", "vendor", "product", "revision"});
    bytes data = spec.at("header").as_hex();
    if (data.size() != 8) {
        spec.at("header").fail("the header has 8 bytes");
    }
    for (const auto& [key, width] : {std::pair{"vendor", 8U}, {"product", 16U}, {"revision", 4U}}) {
        std::string text = spec.at(key).as_string();
        if (text.size() > width) {
            spec.at(key).fail(fmt::format("this field holds {} characters", width));
        }
        text.resize(width, ' ');
        data.insert(data.end(), text.begin(), text.end());
    }
    return data;
}

void read_commands(const json_value& list, drive_data& data) {
    for (const json_value* entry : list.items()) {
        const bytes mask = entry->as_hex();
        if (mask.empty() || !executor::knows(mask[0])) {
            entry->fail("the first byte is not the opcode of a command that platter has");
        }
        if (mask.size() != cdb_length(mask[0])) {
            entry->fail(fmt::format("this command has {} bytes", cdb_length(mask[0])));
        }
        data.commands[mask[0]] = mask;
    }
}

void read_pages(const json_value& list, drive_data& data) {
    for (const json_value* entry : list.items()) {
        entry->allow_keys({"default", "changeable"});
        const mode_page page{entry->at("default").as_hex(), entry->at("changeable").as_hex()};
        const bytes& values = page.defaults;
        if (values.size() < 2 || values.size() != values[1] + 2U ||
            page.changeable.size() != values.size() ||
            !std::equal(values.begin(), values.begin() + 2, page.changeable.begin())) {
            entry->fail("both start with the page's code and the count of the bytes that follow");
        }
        data.pages[values[0] & page_code_bits] = page;
    }
    list.blame([&] { mode_pages::require_sound(data); });
}

drive_data read_whole_drive(const json_value& root) {
    drive_data data;
    data.scsi2 = root.at("interface").as_choice({"scsi1", "scsi2"}) == 1;
    root.allow_keys({"$schema",
                     "name",
                     "interface",
                     "rules",
                     "heads",
                     "rpm",
                     "zones",
                     "sector_overhead",
                     "seek",
                     "spin_up",
                     "format_per_track",
                     "self_test",
                     "buffer_bytes",
                     "disconnect_beyond",
                     "sync",
                     "timing",
                     "inquiry",
                     "commands",
                     "mode_pages",
                     "wide",
                     "parity_jumper",
                     "scsi2"});
    if (const json_value* rules = root.find("rules")) {
        data.wren_iv_rules = rules->as_choice({"scsi1", "wren-iv"}) == 1;
    }
    data.buffer_bytes = root.at("buffer_bytes").as_unsigned(2 * largest_block, 8 << 20);
    data.look_ahead_plan = {1, data.buffer_bytes};
    if (data.scsi2) {
        read_scsi2(root.at("scsi2"), data);
    } else if (const json_value* more = root.find("scsi2")) {
        more->fail("the drive's interface is not scsi2");
    }
    read_mechanics(root, data);
    data.patience = root.at("disconnect_beyond").as_duration(0ns, 1s);
    read_sync(root.at("sync"), data);
    data.timing = read_timing(root.at("timing"));
    read_identity(root, data);
    read_commands(root.at("commands"), data);
    read_pages(root.at("mode_pages"), data);
    return data;
}

}  // namespace

const std::string& drive_model::name() const {
    return data_->name;
}

drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder) {
    const auto document = open_config("drives", name_or_path, folder);
    const json_value& root = document->root();
    const json_value* like = root.find("like");
    if (like == nullptr) {
        return drive_model(std::make_shared<drive_data>(read_whole_drive(root)));
    }
    root.allow_keys({"$schema", "name", "interface", "like", "wide", "parity_jumper", "inquiry"});
    const std::string& relative = like->as_string();
    const auto base = like->blame([&] { return open_config("drives", relative, like->folder()); });
    auto data = std::make_shared<drive_data>(read_whole_drive(base->root()));
    root.at("interface").as_choice({data->scsi2 ? "scsi2" : "scsi1"});
    read_identity(root, *data);
    return drive_model(std::move(data));
}

}  // namespace platter::scsi_disk
