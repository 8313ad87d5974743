#pragma once

#include <platter/hda/detail/motion_watch.h>

#include <list>
#include <memory>
#include <optional>
#include <string_view>

namespace platter::scsi {
class monitor;
}

namespace platter::detail {

class cable;
struct drive_wiring;
class scenario_run;
struct page_record;

/// Fills a page's record from a run. Make it before the simulation starts, and keep it to the end.
class run_recorder {
public:
    run_recorder(scenario_run& run, page_record& record);
    run_recorder(const run_recorder&) = delete;
    run_recorder& operator=(const run_recorder&) = delete;
    ~run_recorder();

    // For targets. `unit` is none for an embedded drive.
    motion_watch& add_drive(unsigned id, std::optional<unsigned> unit);
    void add_cables(std::string_view prefix, drive_wiring& wiring);

    /// Adds the bus phase that is under way.
    void finish();

private:
    class cable_tap;
    class burst_decoder;

    void add_link(std::string_view prefix, cable& lines);

    page_record& record_;
    std::list<cable_tap> taps_;
    /// One of these, by the level of the bus.
    std::unique_ptr<scsi::monitor> monitor_;
    std::unique_ptr<burst_decoder> bursts_;
};

}  // namespace platter::detail
