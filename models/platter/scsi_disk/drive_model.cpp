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
    data.size = {0, root.at("heads").as_unsigned(1, 32), root.at("rpm").as_unsigned(1000, 20000)};
    data.sector_overhead = root.at("sector_overhead").as_unsigned(16, 256);
    for (const json_value* entry : root.at("zones").items()) {
        entry->allow_keys({"cylinders", "track_bytes"});
        data.zones.push_back({entry->at("cylinders").as_unsigned(1, 8192),
                              entry->at("track_bytes").as_unsigned(10'000, 200'000)});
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

void read_sync(const json_value& spec, drive_data& data) {
    spec.allow_keys({"period_factors", "offset"});
    for (const json_value* factor : spec.at("period_factors").items()) {
        const unsigned least = data.sync_factors.empty() ? 25 : data.sync_factors.back() + 1U;
        data.sync_factors.push_back(static_cast<std::uint8_t>(factor->as_unsigned(least, 255)));
    }
    data.sync_offset = spec.at("offset").as_unsigned(0, 254);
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

}  // namespace

const std::string& drive_model::name() const {
    return data_->name;
}

drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder) {
    const auto document = open_config("drives", name_or_path, folder);
    const json_value& root = document->root();
    root.at("interface").as_choice({"scsi1"});
    root.allow_keys({"$schema", "name", "interface", "rules", "heads", "rpm", "zones",
                     "sector_overhead", "seek", "spin_up", "format_per_track", "self_test",
                     "buffer_bytes", "disconnect_beyond", "sync", "timing", "inquiry", "commands",
                     "mode_pages"});
    auto data = std::make_shared<drive_data>();
    data->name = printable(root.at("name").as_string());
    if (const json_value* rules = root.find("rules")) {
        data->wren_iv_rules = rules->as_choice({"scsi1", "wren-iv"}) == 1;
    }
    read_mechanics(root, *data);
    data->buffer_bytes = root.at("buffer_bytes").as_unsigned(2 * largest_block, 8 << 20);
    data->patience = root.at("disconnect_beyond").as_duration(0ns, 1s);
    read_sync(root.at("sync"), *data);
    data->timing = read_timing(root.at("timing"));
    data->inquiry = read_inquiry(root.at("inquiry"));
    read_commands(root.at("commands"), *data);
    read_pages(root.at("mode_pages"), *data);
    return drive_model(std::move(data));
}

}  // namespace platter::scsi_disk
