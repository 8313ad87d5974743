#pragma once

#include <platter/st506/checker.h>
#include <platter/st506/detail/harness.h>
#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// An ST506 drive and its faults as a scenario writes them, for a drive_chain_of.
struct st506_kind {
    using cables = st506::cables;
    using checker = st506::checker;
    using drive = st506::drive;
    using model = st506::drive_model;
    using profile = st506::profile;

    static constexpr const char* scope = "st506";
    static constexpr unsigned max_drives = st506::max_drives;
    static constexpr const char* too_many = "a 1610-3 takes at most two drives";
    static constexpr auto load = st506::load_drive;

    /// From the controller's entry.
    st506_kind(const json_value& spec, bool under_shugart_1610);

    profile blank_profile() const { return {{}, shugart_1610}; }
    static void declare(profile& declared, unsigned unit, const model& added) {
        declared.drives[unit] = {added.buffered, added.size.cylinders, added.size.heads};
    }

    static names drive_keys();
    std::unique_ptr<drive> make_drive(const json_value& spec, const target_context& context,
                                      const model& type, const st506::drive_options& options) const;

    static st506::medium_fault burst_for(const block_flaw& flaw);
    static names fault_kinds();
    static fault make_fault(const json_value& spec, drive& unit);

    unsigned sector_bytes = 512;
    bool shugart_1610;
};

}  // namespace platter::detail
