#pragma once

#include <platter/system/detail/testbed/target.h>
#include <platter/wren/checker.h>
#include <platter/wren/detail/harness.h>

namespace platter::detail {

/// A WREN 9415-3 and its faults as a scenario writes them, for a drive_chain_of.
struct wren_kind {
    using cables = wren::cables;
    using checker = wren::checker;
    using drive = wren::drive;
    using model = wren::drive_model;
    using profile = wren::profile;

    static constexpr const char* scope = "wren";
    static constexpr unsigned max_drives = wren::max_drives;
    static constexpr const char* too_many = "a WREN's command cable takes at most three drives";
    static constexpr auto load = wren::load_drive;

    /// From the controller's entry.
    explicit wren_kind(const json_value& spec);

    profile blank_profile() const {
        return {{}, declares_format ? std::optional(format) : std::nullopt};
    }
    static void declare(profile& declared, unsigned unit, const model& added) {
        declared.drives[unit] = added.size;
    }

    static names drive_keys();
    std::unique_ptr<drive> make_drive(const json_value& spec, const target_context& context,
                                      const model& type, wren::drive_options options) const;

    static wren::medium_fault burst_for(const block_flaw& flaw);
    static names fault_kinds();
    static fault make_fault(const json_value& spec, drive& unit);

    wren::sector_format format;
    /// A user's controller need not keep to the manual's.
    bool declares_format = true;
};

}  // namespace platter::detail
