#pragma once

#include <platter/base/detail/json.h>
#include <platter/report/detail/coverage/manual.h>
#include <platter/report/target_model.h>
#include <platter/scsi/detail/protocol/declare.h>
#include <platter/scsi/initiator_options.h>
#include <platter/scsi_disk/drive_model.h>
#include <platter/scsi_disk/drive_options.h>
#include <platter/st506/drive_model.h>
#include <platter/st506/profile.h>
#include <platter/wren/drive_model.h>
#include <platter/wren/faults.h>
#include <platter/wren/profile.h>

#include <variant>

/// A system's JSON as plain values. Each `source` points into that JSON, so that what only the
/// building of a device can find wrong is still reported at its file, line and key.
namespace platter::detail {

template <class Value>
struct sourced {
    Value value;
    const json_value* source = nullptr;
};

struct host_entry {
    scsi::initiator_options options;
    /// Then only its ID counts.
    bool is_rtl = false;
};

struct medium_entry {
    bool formatted = true;
    /// The names of files, or null.
    const json_value* image = nullptr;
    const json_value* save = nullptr;
};

/// A drive on a controller's cables.
template <class Model>
struct cabled_drive {
    const json_value* source = nullptr;
    Model model;
    /// Then only its model counts.
    bool is_rtl = false;
    medium_entry medium;
};

struct st506_drive_entry : cabled_drive<st506::drive_model> {
    media::sector_layout layout;
};

struct wren_drive_entry : cabled_drive<wren::drive_model> {
    unsigned interleave = 1;
    std::vector<sourced<wren::defect>> defects;
    std::optional<sourced<unsigned>> random_defects;
    wren::error_rates errors;
};

/// What a controller's entry says of all its drives.
struct chain_settings {
    cable_options cables;
    std::optional<unsigned> stated_sector_bytes;

    unsigned sector_bytes() const { return stated_sector_bytes.value_or(512); }
};

template <class Drive, class Profile>
struct chain_entry : chain_settings {
    /// By select line.
    std::vector<Drive> drives;
    /// For the checker of its cables.
    Profile declared;
};

using st506_chain = chain_entry<st506_drive_entry, st506::profile>;
using wren_chain = chain_entry<wren_drive_entry, wren::profile>;

// The kinds of target. Each can `declare` itself to the bus's checker, and has a `manual`.

struct disk_entry {
    scsi_disk::drive_model model;
    /// All but the ID, the link, the start, the conditions, the spindle cable and the image.
    scsi_disk::drive_options options{};
    medium_entry medium{};
    bool syncs_spindle = true;

    void declare(unsigned id, scsi::profile& bus) const;
    device_manual manual() const { return disk_manual(model.internals()); }
};

struct shugart_entry {
    st506_chain chain;
    bool pulse_selection = false;
    bool software_reset = false;

    void declare(unsigned id, scsi::profile& bus) const {
        bus.shugart_1610.set(id);
        bus.pulse_selection = bus.pulse_selection || pulse_selection;
    }
    static device_manual manual() { return shugart_1610_manual(); }
};

struct wren_controller_entry {
    wren_chain chain;

    /// It has the 1610-3's host port.
    static void declare(unsigned id, scsi::profile& bus) { bus.shugart_1610.set(id); }
    static device_manual manual() { return wren_controller_manual(); }
};

/// RTL in the place of a target or a controller. Of the entry, only a controller's drives count.
struct rtl_entry {
    std::variant<std::monostate, st506_chain, wren_chain> chain;
    /// The hosts'.
    scsi::standard standard = scsi::standard::sasi;
    bool wide_bus = false;
    bool drives_parity = false;
    bool senses_parity = false;

    void declare(unsigned id, scsi::profile& bus) const {
        bus.sends_no_parity[id] = !drives_parity;
        bus.ignores_parity[id] = !senses_parity;
    }
    device_manual manual() const { return generic_manual(standard, wide_bus); }
};

struct user_entry {
    target_model model;

    void declare(unsigned id, scsi::profile& bus) const {
        scsi::detail::declare_target(bus, id, model.options.follows, model.options.check_parity);
    }
    device_manual manual() const {
        return generic_manual(model.options.follows, model.options.wide);
    }
};

using target_kind =
    std::variant<shugart_entry, wren_controller_entry, disk_entry, user_entry, rtl_entry>;

struct target_entry {
    const json_value* source = nullptr;
    unsigned id = 0;
    target_kind device;
    /// RTL replaces it, or one of its drives.
    bool has_rtl = false;

    device_manual manual() const {
        return std::visit([](const auto& kind) { return kind.manual(); }, device);
    }
};

struct system_description {
    /// Null where the system stands in the caller's own document, which must then outlive this.
    std::unique_ptr<json_document> file;
    const json_value* source = nullptr;
    /// The hosts'. A target may raise that of `declared`.
    scsi::standard standard = scsi::standard::sasi;
    cable_options bus;
    bool wide = false;
    bool cold_start = false;
    std::optional<sourced<duration>> wired_or_glitch;
    std::vector<host_entry> hosts;
    std::vector<target_entry> targets;
    /// For the checker of the bus.
    scsi::profile declared;
};

}  // namespace platter::detail
