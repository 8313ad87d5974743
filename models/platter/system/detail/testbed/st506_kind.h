#pragma once

#include <platter/st506/checker.h>
#include <platter/st506/detail/harness.h>
#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// An ST506 drive for a drive_chain_of: how it is built, and its faults as a step writes them.
struct st506_kind {
    using cables = st506::cables;
    using checker = st506::checker;
    using drive = st506::drive;
    using model = st506::drive_model;
    using chain = st506_chain;

    static constexpr const char* scope = "st506";

    static std::unique_ptr<drive> make_drive(const chain& all, unsigned unit,
                                             const target_context& context);
    static st506::medium_fault burst_for(const block_flaw& flaw);
    static names fault_kinds();
    static fault make_fault(const json_value& spec, drive& unit);
};

}  // namespace platter::detail
