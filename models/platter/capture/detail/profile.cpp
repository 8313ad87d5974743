#include <platter/base/detail/configs.h>
#include <platter/capture/detail/capture_header.h>
#include <platter/capture/detail/profile.h>
#include <platter/report/catalogue.h>
#include <platter/report/detail/report_parts.h>
#include <platter/scsi_disk/detail/model/bus_profile.h>
#include <platter/scsi_disk/drive_model.h>
#include <platter/st506/drive_model.h>
#include <platter/wren/drive_model.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::capture::detail {
namespace {

constexpr unsigned highest_id = 15;

class profile_reader {
public:
    profile_reader(const bus_layout& bus, const std::string& scope, file_ledger& files)
        : bus_(bus), scope_(scope), files_(files) {}

    profile of_profile(const json_value& root) {
        root.allow_keys({"$schema", "sample_period", "waive", "severity", "hosts", "shugart_1610",
                         "wren_iv", "sends_no_parity", "ignores_parity", "pulse_selection",
                         "synchronous", "controller", "drives", "format", "sector_bytes", "cable",
                         "scsi1", "agreements"});
        if (const json_value* period = root.find("sample_period")) {
            const auto exact =
                period->is_string() ? parse_sample_period(period->as_string()) : std::nullopt;
            declared_.sample_period = exact ? *exact : period->as_duration(0ns, 1s);
        }
        declared_.hosts = ids_in(root, "hosts");
        declared_.bus.shugart_1610 = ids_in(root, "shugart_1610");
        declared_.bus.wren_iv = ids_in(root, "wren_iv");
        for (unsigned id = 0; id <= highest_id; ++id) {
            if (declared_.bus.shugart_1610[id]) {
                declared_.manuals[id] = shugart_1610_manual();
            } else if (declared_.bus.wren_iv[id]) {
                declared_.manuals[id] = disk_manual(scsi_disk::load_drive("wren-iv").internals());
            }
        }
        declared_.bus.sends_no_parity = ids_in(root, "sends_no_parity");
        declared_.bus.ignores_parity = ids_in(root, "ignores_parity");
        declared_.bus.pulse_selection = root.bool_or("pulse_selection", false);
        declared_.bus.scsi1 = ids_in(root, "scsi1");
        declared_.synchronous = root.bool_or("synchronous", false);
        declared_.may_be_synchronous = root.bool_or("synchronous", true);
        if (const json_value* list = root.find("agreements")) {
            for (const json_value* entry : list->items()) {
                add_agreement(*entry);
            }
        }
        if (const json_value* controller = root.find("controller")) {
            controller->as_choice({"shugart-1610-3"});
            declared_.st506_cables.shugart_1610 = true;
        }
        if (const json_value* format = root.find("format")) {
            const names shipped = shipped_configs("formats");
            const std::string name = lower_case(format->as_string());
            declared_.format = std::count(shipped.begin(), shipped.end(), name) != 0
                                   ? name
                                   : format->as_path().string();
        }
        read_cables(root);
        return declared_;
    }

    /// Keys that do not bear on a checker are left to `platter run`.
    profile of_system(const json_value& system) {
        declared_.bus.bus =
            static_cast<scsi::standard>(system.at("bus").as_choice({"sasi", "scsi1", "scsi2"}));
        const bool sasi = declared_.bus.bus == scsi::standard::sasi;
        declared_.of_a_run = true;
        declared_.may_be_synchronous = declared_.may_be_wide = false;
        for (const json_value* host : system.at("hosts").items()) {
            const unsigned id = host->unsigned_or("id", 7, 0, highest_id);
            declared_.hosts.set(id);
            declared_.may_be_synchronous |= host->find("sync") != nullptr;
            declared_.may_be_wide |= host->bool_or("wide", false);
            declared_.bus.sends_no_parity[id] = !host->bool_or("parity", !sasi);
            declared_.bus.ignores_parity[id] = !host->bool_or("parity", !sasi);
        }
        const json_value* controller = nullptr;
        for (const json_value* target : system.at("targets").items()) {
            const unsigned id = target->unsigned_or("id", 0, 0, highest_id);
            if (add_target(*target, id, sasi) == bus_.kind &&
                bus_.kind != bus_layout::family::scsi &&
                (controller == nullptr || scope_.rfind(fmt::format("target{}.", id), 0) == 0)) {
                controller = target;
            }
        }
        if (controller != nullptr) {
            declared_.st506_cables.shugart_1610 = true;
            declared_.sector_bytes = bus_.kind == bus_layout::family::wren
                                         ? std::optional(wren::sector_format{}.sector_bytes)
                                         : std::nullopt;
            read_cables(*controller);
        }
        return declared_;
    }

private:
    static std::bitset<16> ids_in(const json_value& root, std::string_view key) {
        std::bitset<16> ids;
        if (const json_value* list = root.find(key)) {
            for (const json_value* id : list->items()) {
                ids.set(id->as_unsigned(0, highest_id));
            }
        }
        return ids;
    }

    void add_agreement(const json_value& entry) {
        entry.allow_keys({"host", "target", "sync", "wide"});
        const unsigned host = entry.at("host").as_unsigned(0, highest_id);
        const unsigned target = entry.at("target").as_unsigned(0, highest_id);
        agreement stated{1U << host | 1U << target, {}, entry.bool_or("wide", false)};
        const auto is_same_pair = [&](const agreement& other) { return other.ids == stated.ids; };
        if (host == target) {
            entry.fail("the host and the target have the same ID");
        }
        if (std::any_of(declared_.agreements.begin(), declared_.agreements.end(), is_same_pair)) {
            entry.fail("these two IDs have an agreement already");
        }
        if (stated.wide && bus_.standard != scsi::standard::scsi2) {
            entry.at("wide").fail("only SCSI-2 has wide transfer; use --bus scsi2");
        }
        if (const json_value* sync = entry.find("sync")) {
            sync->allow_keys({"period_ns", "offset"});
            stated.terms = {
                static_cast<std::uint8_t>((sync->at("period_ns").as_unsigned(100, 1020) + 3) / 4),
                static_cast<std::uint8_t>(sync->at("offset").as_unsigned(0, 255))};
        }
        declared_.hosts.set(host);
        declared_.agreements.push_back(stated);
    }

    template <class Load>
    auto load_model(const json_value& name, Load load) {
        files_.add_config(name.as_path());
        return name.blame([&] { return load(name.as_string(), name.folder()); });
    }

    /// Returns the kind of its drive cables, or scsi if it has none.
    bus_layout::family add_target(const json_value& target, unsigned id, bool sasi) {
        const std::string model = lower_case(target.at("model").as_string());
        if (model != "shugart-1610-3" && model != "wren-controller") {
            const auto drive = load_model(target.at("model"), scsi_disk::load_drive);
            files_.add_configs(drive.internals().files);
            declared_.manuals[id] = disk_manual(drive.internals());
            scsi_disk::detail::declare(drive.internals(), id, target.bool_or("parity", !sasi),
                                       declared_.bus);
            return bus_layout::family::scsi;
        }
        declared_.bus.shugart_1610.set(id);
        declared_.manuals[id] =
            model == "wren-controller" ? wren_controller_manual() : shugart_1610_manual();
        if (const json_value* mode = target.find("selection")) {
            declared_.bus.pulse_selection = mode->as_choice({"normal", "pulse"}) == 1;
        }
        return model == "wren-controller" ? bus_layout::family::wren : bus_layout::family::st506;
    }

    void read_cables(const json_value& owner) {
        if (const json_value* size = owner.find("sector_bytes")) {
            declared_.sector_bytes = size->as_unsigned(1, 1 << 20);
        }
        if (const json_value* cable = owner.find("cable")) {
            cable->allow_keys({"delay_ns", "skew_ns"});
            declared_.round_trip = 2ns * cable->unsigned_or("delay_ns", 0, 0, 1000) +
                                   1ns * cable->unsigned_or("skew_ns", 0, 0, 1000);
        }
        const json_value* drives = owner.find("drives");
        if (drives == nullptr || bus_.kind == bus_layout::family::scsi) {
            return;
        }
        const bool is_wren = bus_.kind == bus_layout::family::wren;
        std::size_t unit = 0;
        for (const json_value* entry : drives->items()) {
            if (unit == (is_wren ? declared_.wren_cables.drives.size()
                                 : declared_.st506_cables.drives.size())) {
                entry->fail("the cable has no select line for this drive");
            }
            const json_value& name = entry->is_object() ? entry->at("model") : *entry;
            if (is_wren) {
                declared_.wren_cables.drives[unit++] = load_model(name, wren::load_drive).size;
            } else {
                const st506::drive_model model = load_model(name, st506::load_drive);
                declared_.st506_cables.drives[unit++] = {model.buffered, model.size.cylinders,
                                                         model.size.heads};
            }
        }
    }

    const bus_layout& bus_;
    const std::string& scope_;
    file_ledger& files_;
    profile declared_;
};

}  // namespace

profile read_profile(const std::string& name_or_path, const bus_layout& bus,
                     const std::string& scope, verify::findings& log, file_ledger& files) {
    const names systems = shipped_configs("systems");
    const bool is_system =
        std::count(systems.begin(), systems.end(), lower_case(name_or_path)) != 0;
    const auto document = open_config(is_system ? "systems" : "scenarios", name_or_path);
    files.add_config(name_or_path);
    const json_value& root = document->root();
    files.add_named_files(root);
    read_rule_settings(root, log);
    profile_reader reader(bus, scope, files);
    const json_value* system = root.find("system");
    if (system == nullptr) {
        return root.find("targets") != nullptr ? reader.of_system(root) : reader.of_profile(root);
    }
    if (!system->is_string()) {
        return reader.of_system(*system);
    }
    const auto file = system->blame(
        [&] { return open_config("systems", system->as_string(), system->folder()); });
    files.add_named_files(file->root());
    return reader.of_system(file->root());
}

}  // namespace platter::capture::detail
