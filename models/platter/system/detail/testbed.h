#pragma once

#include <platter/scsi/checker.h>
#include <platter/system/detail/host.h>
#include <platter/system/detail/target.h>

namespace platter::detail {

/// A scenario's `system`, built: the bus, its hosts and targets, and a checker on every link.
class testbed {
public:
    testbed(const json_value& spec, const conditions& run, std::optional<level> forced_link,
            verify::findings& findings, file_ledger& files);

    scsi::bus& bus() { return *bus_; }
    const std::vector<std::unique_ptr<host>>& hosts() const { return hosts_; }
    const std::vector<std::unique_ptr<target>>& targets() const { return targets_; }
    /// By bus ID; null if there is none.
    host* find_host(unsigned id) const;
    target* find_target(unsigned id) const;

    void trace(vcd_writer& vcd);
    void finish();

private:
    std::unique_ptr<scsi::bus> bus_;
    std::vector<std::unique_ptr<host>> hosts_;
    std::vector<std::unique_ptr<target>> targets_;
    std::unique_ptr<scsi::checker> checker_;
};

}  // namespace platter::detail
