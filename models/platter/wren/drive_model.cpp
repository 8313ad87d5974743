#include <platter/base/detail/configs.h>
#include <platter/hda/detail/drive_file.h>
#include <platter/wren/drive_model.h>

namespace platter::wren {

drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder) {
    using namespace platter::detail;
    const auto document = open_config("drives", name_or_path, folder);
    const json_value& root = document->root();
    root.at("interface").as_choice({"wren"});
    root.allow_keys({"$schema", "name", "interface", "cylinders", "primary_cylinders", "heads",
                     "speed_tolerance_percent", "spin_up", "seek", "timing"});
    drive_model model;
    model.name = printable(root.at("name").as_string());
    model.size.cylinders = root.at("cylinders").as_unsigned(3, 2048);
    model.size.primary_cylinders =
        root.at("primary_cylinders").as_unsigned(1, model.size.cylinders - 1);
    model.size.heads = root.at("heads").as_unsigned(1, 8);
    model.speed_tolerance_percent = root.at("speed_tolerance_percent").as_number(0, 3);
    model.mechanics = {root.at("spin_up").as_duration(0ns, 10min),
                       parse_seek_times(root.at("seek"))};

    const json_value& timing = root.at("timing");
    timing.allow_keys({"head_load", "select", "deselect", "ready_drop", "rtz_extra",
                       "write_fault_reset", "offset_move", "head_switch", "write_to_read",
                       "plo_lock", "clock_gap", "encoder_delay"});
    const auto range = [&timing](std::string_view key, duration least, duration most) {
        return parse_time_range(timing.at(key), least, most);
    };
    model.head_load = range("head_load", 0ns, 10min);
    model.select = range("select", 0ns, 5us);
    model.deselect = range("deselect", 0ns, 5us);
    model.ready_drop = range("ready_drop", 0ns, 500us);
    model.rtz_extra = range("rtz_extra", 0ns, 10s);
    model.write_fault_reset = range("write_fault_reset", 0ns, 100us);
    model.offset_move = range("offset_move", 0ns, 100ms);
    model.head_switch = range("head_switch", 0ns, 1ms);
    model.write_to_read = range("write_to_read", 0ns, 1ms);
    model.plo_lock = range("plo_lock", 2us, 100us);
    model.clock_gap = range("clock_gap", 103ns, 414ns);
    model.encoder_delay = range("encoder_delay", 206ns, 1654ns);
    return model;
}

}  // namespace platter::wren
