#include <platter/base/detail/time_units.h>
#include <platter/cosim/detail/pin_map.h>

#include <fmt/core.h>

#include <charconv>

namespace platter::cosim::detail {
namespace {

/// From "50MHz" or "20ns".
double read_half_period_ns(const json_value& spec) {
    const std::string text = lower_case(spec.as_string());
    double number = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
    std::string_view unit(parsed.ptr);
    unit.remove_prefix(std::min(unit.find_first_not_of(' '), unit.size()));
    if (unit != "mhz" && unit != "khz") {
        if (!parse_duration(text)) {
            spec.fail(R"(this is not a clock; write a frequency or a period, such as "50MHz")");
        }
        return in_ns(spec.as_duration(2ns, 1ms)) / 2;
    }
    const double khz = unit == "mhz" ? number * 1000 : number;
    if (!(khz >= 1 && khz <= 500'000)) {
        spec.fail("a clock must be from 1 kHz to 500 MHz");
    }
    return 500'000 / khz;
}

port_bits one_bit(const json_value& spec, const std::string& text, const port_bits& bits) {
    if (bits.width() != 1) {
        spec.fail(fmt::format("the port {} has {} bits, but this needs one", in_quotes(text),
                              bits.width()));
    }
    return bits;
}

std::optional<port_bits> read_flag(const json_value* spec, const port_table& ports) {
    if (spec == nullptr) {
        return std::nullopt;
    }
    const std::string& text = spec->as_string();
    return one_bit(*spec, text, spec->blame([&] { return ports.find(text, side::output); }));
}

/// Whether the map gives the RTL this side of a line.
bool uses_line(const json_value& bus, std::string_view line, side direction,
               const port_table& ports) {
    const json_value* spec = bus.find(line);
    if (spec == nullptr || !spec->is_object()) {
        return spec != nullptr && spec->is_string() && ports.has(spec->as_string(), direction);
    }
    return direction == side::input
               ? spec->find("in") != nullptr
               : spec->find("out") != nullptr || spec->find("enable") != nullptr;
}

stand_in::traits read_traits(const json_value& root, const std::string& top,
                             const port_table& ports) {
    using role = stand_in::role;
    stand_in::traits traits;
    traits.name = top + " (your RTL)";
    traits.plays =
        static_cast<role>(root.at("role").as_choice({"host", "target", "controller", "drive"}));
    if (const json_value* id = root.find("id")) {
        traits.id = id->as_unsigned(0, 15);
    }
    traits.unit = root.unsigned_or("unit", 0, 0, 2);
    traits.block_bytes = root.unsigned_or("block_bytes", 512, 1, 1 << 16);

    traits.own_format = root.bool_or("own_format", false);

    const bool has_drive_cables = traits.plays == role::controller || traits.plays == role::drive;
    for (const std::string_view link : {"st506", "wren"}) {
        if (const json_value* lines = root.find(link)) {
            if (!has_drive_cables || !traits.drive_cables.empty()) {
                lines->fail("only a controller or a drive has drive cables, and of one kind");
            }
            traits.drive_cables = link;
        }
    }
    if (has_drive_cables && traits.drive_cables.empty()) {
        root.fail(R"(a controller or a drive needs its lines under "st506" or "wren")");
    }
    if (const json_value* bus = has_drive_cables ? root.find("scsi") : &root.at("scsi")) {
        if (traits.plays == role::drive) {
            bus->fail(R"(a drive on the bus has the role "target")");
        }
        traits.on_bus = true;
        traits.drives_parity = uses_line(*bus, "dbp_n", side::output, ports);
        traits.senses_parity = uses_line(*bus, "dbp_n", side::input, ports);
        traits.has_atn = bus->find("atn_n") != nullptr;
    }
    return traits;
}

}  // namespace

pin_map::pin_map(const json_value& root, const std::string& top, port_table& ports) {
    root.allow_keys({"$schema", "role", "id", "unit", "block_bytes", "own_format", "clocks",
                     "reset", "tie", "done", "fail", "timeout", "scsi", "st506", "wren"});
    traits = read_traits(root, top, ports);
    const auto claim = [&ports](const json_value& spec, const std::string& text) {
        return spec.blame([&] { return ports.claim(text); });
    };
    if (const json_value* list = root.find("clocks")) {
        for (const json_value* entry : list->members()) {
            clocks.push_back({one_bit(*entry, entry->key(), claim(*entry, entry->key())),
                              read_half_period_ns(*entry)});
        }
    }
    if (const json_value* spec = root.find("reset")) {
        spec->allow_keys({"port", "lasts"});
        reset = claim(spec->at("port"), spec->at("port").as_string());
        const json_value* lasts = spec->find("lasts");
        reset_lasts = lasts != nullptr ? lasts->as_duration(1ns, 1s) : 1us;
    }
    if (const json_value* list = root.find("tie")) {
        for (const json_value* entry : list->members()) {
            const port_bits bits = claim(*entry, entry->key());
            bits.set(entry->as_integer(0, (std::int64_t{1} << std::min(bits.width(), 62U)) - 1));
        }
    }
    done = read_flag(root.find("done"), ports);
    fail = read_flag(root.find("fail"), ports);
    if (const json_value* time = root.find("timeout")) {
        traits.timeout = timeout = time->as_duration(1us, 24h);
    }
}

}  // namespace platter::cosim::detail
