#pragma once

#include <platter/scsi/checker.h>
#include <platter/suites/detail/suite_context.h>
#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

/// A system, built: the bus, its hosts and targets, and a checker on every link.
class testbed {
public:
    testbed(const system_description& system, const conditions& run, verify::findings& findings,
            file_ledger& files, stand_in* rtl);

    scsi::bus& bus() { return *bus_; }
    /// Its hosts, or one of its targets, are more than SASI.
    bool has_scsi() const { return declared_.bus != scsi::standard::sasi; }
    scsi::standard standard() const { return declared_.bus; }
    bool has_rtl_host() const {
        return rtl_ != nullptr && rtl_->describe().plays == stand_in::role::host;
    }
    const std::vector<std::unique_ptr<host>>& hosts() const { return hosts_; }
    const std::vector<std::unique_ptr<target>>& targets() const { return targets_; }
    unsigned highest_id() const { return wide_ ? 15 : 7; }
    roster devices() const;
    /// By bus ID; null if there is none.
    host* find_host(unsigned id) const;
    target* find_target(unsigned id) const;

    void trace(vcd_writer& vcd);
    void finish();

private:
    void add_target(const target_context& context);

    stand_in* rtl_;
    scsi::profile declared_;
    bool wide_;
    std::unique_ptr<scsi::bus> bus_;
    std::vector<std::unique_ptr<host>> hosts_;
    std::vector<std::unique_ptr<target>> targets_;
    std::unique_ptr<scsi::checker> checker_;
};

}  // namespace platter::detail
