#pragma once

#include <platter/scsi/detail/link/bus_trace.h>
#include <platter/scsi/detail/link/tlm_fabric.h>
#include <platter/scsi/detail/link/wired_or_glitch.h>
#include <platter/scsi/pins.h>

#include <list>

namespace platter::scsi::detail {

/// What a `bus` holds: `lines` and its taps at pins, or `fabric` at tlm.
struct harness {
    bool wide = false;
    std::unique_ptr<cable> lines;
    std::list<tap> taps;
    std::list<bus_trace> traces;
    std::unique_ptr<wired_or_glitch> glitch;
    std::unique_ptr<tlm_fabric> fabric;
};

}  // namespace platter::scsi::detail
