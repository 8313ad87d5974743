#pragma once

#include <platter/system/detail/testbed/target.h>
#include <platter/wren/checker.h>
#include <platter/wren/detail/harness.h>

namespace platter::detail {

/// A WREN 9415-3 for a drive_chain_of: how it is built, and its faults as a step writes them.
struct wren_kind {
    using cables = wren::cables;
    using checker = wren::checker;
    using drive = wren::drive;
    using model = wren::drive_model;
    using chain = wren_chain;

    static constexpr const char* scope = "wren";

    static std::unique_ptr<drive> make_drive(const chain& all, unsigned unit,
                                             const target_context& context);
    static wren::medium_fault burst_for(const block_flaw& flaw);
    static names fault_kinds();
    static fault make_fault(const json_value& spec, drive& unit);
};

}  // namespace platter::detail
