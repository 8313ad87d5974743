#pragma once

#include <platter/st506/cables.h>
#include <platter/st506/profile.h>
#include <platter/verify/findings.h>

namespace platter::st506 {

/// Watches cables at pins and records what it finds. At tlm it has nothing to check.
class checker : public sc_core::sc_module {
public:
    checker(const sc_core::sc_module_name& name, cables& watched, verify::findings& log,
            const profile& declared = {});
    ~checker() override;

    /// Judges the last edges and the deadlines that have passed. Call it when the run ends.
    void finish();

private:
    class feed;
    std::unique_ptr<feed> feed_;
};

}  // namespace platter::st506
