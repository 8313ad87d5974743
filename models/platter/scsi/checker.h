#pragma once

#include <platter/scsi/bus.h>
#include <platter/scsi/profile.h>
#include <platter/verify/findings.h>

namespace platter::scsi {

/// Watches a bus at pins and records what it finds. At tlm it has nothing to check.
class checker : public sc_core::sc_module {
public:
    checker(const sc_core::sc_module_name& name, bus& watched, verify::findings& log,
            const profile& declared = {});
    ~checker() override;

    /// Judges the last edges and the deadlines that have passed. Call it when the run ends.
    void finish();

private:
    class feed;
    std::unique_ptr<feed> feed_;
};

}  // namespace platter::scsi
