#pragma once

#include <platter/verify/findings.h>
#include <platter/wren/cables.h>
#include <platter/wren/profile.h>

namespace platter::wren {

/// Watches cables at pins, and judges any drive by the lines and the profile alone. At either
/// level, its log also takes what our own drives on those cables report.
class checker : public sc_core::sc_module {
public:
    /// Throws input_error if the profile's format does not fit a track.
    checker(const sc_core::sc_module_name& name, cables& watched, verify::findings& log,
            const profile& declared = {});
    ~checker() override;

    /// Judges the last edges and the deadlines that have passed. Call it when the run ends.
    void finish();

private:
    class feed;
    std::unique_ptr<feed> feed_;
};

}  // namespace platter::wren
