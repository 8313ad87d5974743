#pragma once

#include <platter/replay/detail/block_trace.h>
#include <platter/scsi/bus.h>
#include <platter/scsi/initiator.h>
#include <platter/scsi_disk/drive.h>

namespace platter::detail {

/// Sends a trace's requests to a drive at tlm, one at a time, with the trace's idle time between.
class replayer : public sc_core::sc_module {
public:
    /// Throws input_error. The simulation runs out of events at the end of the trace.
    replayer(const sc_core::sc_module_name& name, const scsi_disk::drive_model& model,
             const std::filesystem::path& trace);

    const std::vector<traced_request>& requests() const { return requests_; }
    /// The model's service times. They end before a request that failed.
    const std::vector<duration>& times() const { return times_; }

private:
    void run();

    scsi::bus bus_;
    scsi::initiator host_;
    scsi_disk::drive disk_;
    std::vector<traced_request> requests_;
    std::vector<duration> times_;
};

}  // namespace platter::detail
