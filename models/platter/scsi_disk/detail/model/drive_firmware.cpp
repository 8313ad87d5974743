// The buffer, the queue and the overheads of a drive's file.
#include <platter/scsi_disk/detail/model/drive_file.h>

namespace platter::scsi_disk::detail {
namespace {

constexpr unsigned largest_buffer = 64 << 20;

buffer_plan read_plan(const json_value& spec, unsigned buffer_bytes) {
    const unsigned segments =
        spec.at("segments").as_unsigned(1, std::min(256U, buffer_bytes / 4096));
    const buffer_plan plan{segments,
                           spec.at("segment_bytes").as_unsigned(4096, buffer_bytes / segments),
                           spec.bool_or("write_segment", false)};
    if (plan.write_segment && segments == 1) {
        spec.at("write_segment").fail("that leaves no segment for reads");
    }
    return plan;
}

void read_cache(const json_value& spec, unsigned buffer_bytes, drive_data& data) {
    spec.allow_keys({"segments", "segment_bytes", "write_segment", "keeps_writes", "look_ahead",
                     "look_ahead_within", "potential_hit", "reconnect_percent", "holds_bus"});
    data.queuing_plan = data.look_ahead_plan = read_plan(spec, buffer_bytes);
    cache_rules& rules = data.cache;
    if (const json_value* blocks = spec.find("look_ahead")) {
        rules.look_ahead = blocks->as_unsigned(0, 1 << 20);
    }
    if (const json_value* within = spec.find("look_ahead_within")) {
        spec.at("look_ahead");
        rules.look_ahead_within =
            static_cast<reach>(within->as_choice({"disk", "cylinder", "track"}));
    }
    if (const json_value* percent = spec.find("reconnect_percent")) {
        rules.reconnect_percent = percent->as_unsigned(0, 100);
    }
    rules.potential_hit = spec.unsigned_or("potential_hit", 0, 0, 1 << 20);
    rules.keeps_writes = spec.bool_or("keeps_writes", false);
    rules.holds_bus = spec.bool_or("holds_bus", false);
}

void read_scsi2(const json_value& spec, unsigned buffer_bytes, drive_data& data) {
    spec.allow_keys({"reserved_cylinders", "sectors", "grown_defects", "spin_down", "queuing_code",
                     "queuing_code_load", "queue_depth", "milliwatts"});
    data.reserved_cylinders = spec.unsigned_or("reserved_cylinders", 0, 0, 255);
    data.most_sectors = spec.unsigned_or("sectors", data.most_sectors, 2, 0x7fff'ffff);
    data.most_grown_defects = spec.at("grown_defects").as_unsigned(0, 8191);
    data.spin_down = spec.at("spin_down").as_duration(0ns, 10min);
    if (const json_value* plan = spec.find("queuing_code")) {
        plan->allow_keys({"segments", "segment_bytes"});
        data.queuing_plan = read_plan(*plan, buffer_bytes);
    }
    data.queuing_load = spec.at("queuing_code_load").as_duration(0ns, 1s);
    data.queue_depth = spec.at("queue_depth").as_unsigned(1, 128);
    if (const json_value* power = spec.find("milliwatts")) {
        const platter::detail::names modes(power_modes.begin(), power_modes.end() - 1);
        power->allow_keys(modes);
        for (const std::string_view mode : modes) {
            data.watts.push_back(power->at(mode).as_unsigned(0, 1'000'000) / 1000.0);
        }
        data.watts.push_back(0);
    }
}

duration read_overhead(const json_value& spec) {
    return spec.as_duration(0ns, 100ms);
}

overhead_pair read_overhead_pair(const json_value& spec) {
    if (!spec.is_object()) {
        return {read_overhead(spec), read_overhead(spec)};
    }
    spec.allow_keys({"after_read", "after_write"});
    return {read_overhead(spec.at("after_read")), read_overhead(spec.at("after_write"))};
}

measured_overheads read_overheads(const json_value& spec) {
    const std::vector<std::pair<std::string_view, duration measured_overheads::*>> optional_times{
        {"data_preparation", &measured_overheads::data_preparation},
        {"reselection", &measured_overheads::reselection},
        {"read_disconnection", &measured_overheads::read_disconnection},
        {"write_disconnection", &measured_overheads::write_disconnection},
        {"read_completion", &measured_overheads::read_completion},
        {"write_completion", &measured_overheads::write_completion},
        {"read_sector", &measured_overheads::read_sector},
        {"write_sector", &measured_overheads::write_sector},
    };
    platter::detail::names keys{"read_hit", "read_miss", "write", "scattered_write"};
    for (const auto& entry : optional_times) {
        keys.push_back(entry.first);
    }
    spec.allow_keys(keys);

    measured_overheads times;
    times.read_hit = read_overhead_pair(spec.at("read_hit"));
    times.read_miss = read_overhead_pair(spec.at("read_miss"));
    times.write = read_overhead_pair(spec.at("write"));
    for (const auto& [key, field] : optional_times) {
        if (const json_value* given = spec.find(key)) {
            times.*field = read_overhead(*given);
        }
    }
    if (const json_value* scattered = spec.find("scattered_write")) {
        scattered->allow_keys({"overhead", "data_after", "reselection"});
        times.scattered_write = {read_overhead(scattered->at("overhead")),
                                 read_overhead(scattered->at("data_after")),
                                 read_overhead(scattered->at("reselection"))};
    }
    return times;
}

}  // namespace

void read_firmware(const drive_file& file, drive_data& data) {
    data.patience = file.at("disconnect_beyond").as_duration(0ns, 1s);
    const json_value* size =
        data.firmware.has_cache ? file.find("buffer_bytes") : &file.at("buffer_bytes");
    data.buffer_bytes =
        size != nullptr ? size->as_unsigned(2 * largest_block, largest_buffer) : largest_buffer;
    if (!data.firmware.has_cache) {
        for (const std::string_view key : {"scsi2", "cache", "overheads"}) {
            if (const json_value* more = file.find(key)) {
                more->fail("the drive's interface is not scsi2");
            }
        }
        data.look_ahead_plan = {1, data.buffer_bytes};
        return;
    }
    read_cache(file.at("cache"), data.buffer_bytes, data);
    read_scsi2(file.at("scsi2"), data.buffer_bytes, data);
    if (size == nullptr) {
        const auto bytes_of = [](const buffer_plan& plan) {
            return plan.segments * plan.segment_bytes;
        };
        data.buffer_bytes = std::max(bytes_of(data.look_ahead_plan), bytes_of(data.queuing_plan));
    }
    if (const json_value* times = file.find("overheads")) {
        data.overheads = read_overheads(*times);
    }
}

}  // namespace platter::scsi_disk::detail
