#pragma once

#include <platter/base/detail/file_ledger.h>
#include <platter/report/detail/description/rtl_traits.h>
#include <platter/report/detail/description/system.h>

/// All these functions throw input_error.
namespace platter::detail {

/// Why a system is read, and what overrides its file.
struct read_context {
    /// Takes the drive and format files that are loaded.
    file_ledger& files;
    /// Otherwise it is for the profile of a capture. Only what bears on a checker is then read, and
    /// the limits are those of any hardware, not of our models.
    bool for_run = true;
    /// Overrides every link's own.
    std::optional<level> forced_link{};
    const rtl_traits* rtl = nullptr;
    std::vector<target_model> models{};

    /// Null if this entry of `targets` names none of `models`.
    const target_model* user_model(const json_value& entry) const;

    /// The profile of a capture leaves unknown keys to `platter run`.
    void allow_keys(const json_value& spec, const names& keys) const {
        if (for_run) {
            spec.allow_keys(keys);
        }
    }
};

/// A file of either kind, or the name of a shipped one.
std::unique_ptr<json_document> open_scenario_or_system(const std::string& name_or_path);

/// `spec` is the system, or the name of its file. For a profile, the controllers' chains are left
/// empty, since only the one that was captured matters.
system_description read_system(const json_value& spec, const read_context& context);

/// What the reader of one entry must know of its system. `context.rtl` is null unless RTL replaces
/// the entry or one of its drives.
struct entry_context : read_context {
    level bus_link = level::pins;
    bool parity_by_default = false;
};

// host_reader.cpp
scsi::initiator_options read_host(const json_value& spec, const system_description& system,
                                  const read_context& context);

// target_reader.cpp
/// Loads each embedded drive's file once.
class disk_models {
public:
    /// Null if this entry of `targets` names no embedded drive.
    const scsi_disk::drive_model* find(const json_value& entry);
    const scsi_disk::drive_model& load(const json_value& name);

private:
    std::map<std::string, scsi_disk::drive_model> loaded_;
};

target_kind read_target(const json_value& spec, const entry_context& context, disk_models& disks);
rtl_entry read_rtl_target(const json_value& spec, const entry_context& context);

// chain_reader.cpp
chain_settings read_chain_settings(const json_value& owner, const entry_context& context);
st506_chain read_st506_chain(const json_value& owner, const entry_context& context);
wren_chain read_wren_chain(const json_value& owner, const entry_context& context);
/// The `recovered_by` of a defect or a fault.
std::optional<wren::recovery> read_recovery(const json_value& owner);

// common_keys.cpp
/// Reads `cable`, where there is one.
cable_options read_cable(const json_value& owner, level link, duration longest_delay,
                         duration longest_skew = 50ns);
level read_level(const json_value* spec, level fallback);
medium_entry read_medium(const json_value& spec);
/// For an entry whose drive is RTL.
void refuse_images(const json_value& spec);

}  // namespace platter::detail
