#pragma once

#include <systemc>

namespace platter::scsi_disk {

/// SPSYNC. Of the drives that share it and have RPL set in page 04h, the first to reach its speed
/// pulses it low at each index, and the others fall in step. A master of your own may write it too.
struct spindle_cable {
    sc_core::sc_signal<bool, sc_core::SC_UNCHECKED_WRITERS> sync_n{
        sc_core::sc_gen_unique_name("spindle_sync_n"), true};
};

}  // namespace platter::scsi_disk
