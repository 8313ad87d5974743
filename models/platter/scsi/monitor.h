#pragma once

#include <platter/scsi/bus.h>
#include <platter/scsi/bus_event.h>

namespace platter::scsi {

/// Decodes a bus at pins into phases, messages and commands. At tlm it has nothing to tell.
class monitor : public sc_core::sc_module {
public:
    /// `listener` is told of each event once it has ended. It must not wait or drive a signal.
    monitor(const sc_core::sc_module_name& name, bus& watched,
            std::function<void(const bus_event&)> listener);
    ~monitor() override;

    /// Tells of the event under way. Call it when the run ends.
    void finish();

private:
    class feed;
    std::unique_ptr<feed> feed_;
};

}  // namespace platter::scsi
