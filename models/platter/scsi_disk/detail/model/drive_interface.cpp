// What a drive's file says of its bus, commands and mode pages.
#include <platter/scsi_disk/detail/commands/executor.h>
#include <platter/scsi_disk/detail/model/drive_file.h>

#include <fmt/core.h>

namespace platter::scsi_disk::detail {
namespace {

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
        if (mask.size() != *scsi::cdb_length(mask[0])) {
            entry->fail(fmt::format("this command has {} bytes", *scsi::cdb_length(mask[0])));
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
}

/// Has pages 03h and 04h, which came from another drive's file, tell of this one's geometry.
void fit_pages(const drive_file& file, drive_data& data) {
    const auto put = [&](std::uint8_t code, std::size_t end, std::size_t count, unsigned value) {
        const auto page = data.pages.find(code);
        for (; page != data.pages.end() && end <= page->second.defaults.size() && count > 0;
             --count, value >>= 8) {
            page->second.defaults[--end] = static_cast<std::uint8_t>(value);
        }
    };
    if (const json_value* spares = file.find("spare_sectors")) {
        put(0x03, 6, 2, spares->as_unsigned(0, 3));
    }
    if (!file.overrides("zones", "mode_pages") && !file.overrides("heads", "mode_pages") &&
        !file.overrides("rpm", "mode_pages")) {
        return;
    }
    const zone& outer = data.zones.front();
    put(0x03, 12, 2, outer.sectors);
    if (outer.skews) {
        put(0x03, 18, 2, outer.skews->track);
        put(0x03, 20, 2, outer.skews->cylinder);
    }
    put(0x04, 5, 3, data.size.cylinders - data.reserved_cylinders);
    put(0x04, 6, 1, data.size.heads);
    put(0x04, 22, 2, data.size.rpm);
    put(0x0c, 6, 2, static_cast<unsigned>(data.zones.size()));
}

}  // namespace

void read_interface(const drive_file& file, drive_data& data) {
    if (const json_value* rules = file.find("rules")) {
        data.wren_iv_rules = rules->as_choice({"scsi1", "wren-iv"}) == 1;
    }
    if (const json_value* wide = file.find("wide")) {
        data.wide = wide->as_bool();
        if (data.wide && data.firmware.follows != scsi::standard::scsi2) {
            wide->fail("only a scsi2 drive can be wide");
        }
    }
    if (const json_value* jumper = file.find("parity_jumper")) {
        data.parity_jumper = jumper->as_bool();
    }
    read_sync(file.at("sync"), data);
    data.timing = read_timing(file.at("timing"));
    data.inquiry = read_inquiry(file.at("inquiry"));
    if (file.overrides("wide", "inquiry")) {
        constexpr unsigned wide_bit = 0x20;
        data.inquiry[7] =
            static_cast<std::uint8_t>((data.inquiry[7] & ~wide_bit) | (data.wide ? wide_bit : 0));
    }
    read_commands(file.at("commands"), data);
    read_pages(file.at("mode_pages"), data);
    fit_pages(file, data);
    (file.overrides("zones", "mode_pages") ? file.at("zones") : file.at("mode_pages")).blame([&] {
        mode_pages::require_sound(data);
    });
}

}  // namespace platter::scsi_disk::detail
