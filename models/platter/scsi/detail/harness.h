#pragma once

#include <platter/core/detail/cable_trace.h>
#include <platter/scsi/detail/tlm_fabric.h>
#include <platter/scsi/pins.h>

#include <list>

namespace platter::scsi::detail {

/// What a `bus` holds: `lines` and its taps at pins, or `fabric` at tlm.
struct harness {
    std::unique_ptr<cable> lines;
    std::list<tap> taps;
    std::list<cable_trace> traces;
    std::unique_ptr<tlm_fabric> fabric;
};

}  // namespace platter::scsi::detail
