#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/hda/detail/actuator.h>
#include <platter/hda/detail/spindle.h>
#include <platter/media/geometry.h>

namespace platter::detail {

/// The moving parts of any drive.
class assembly : public timed_module {
public:
    assembly(const sc_core::sc_module_name& name, const media::geometry& size,
             const hda::mechanics& parts, bool cold_start);

    spindle& motor() { return spindle_; }
    const spindle& motor() const { return spindle_; }
    bool at_speed() const { return now() >= spindle_.at_speed(); }

    void seek(unsigned cylinder);
    void seek(unsigned cylinder, duration settled_at);
    unsigned cylinder() const { return actuator_.cylinder(now()); }
    unsigned target() const { return actuator_.target(); }
    bool arrived() const { return now() >= actuator_.arrival(); }
    bool settled() const { return now() >= actuator_.settled(); }

    /// The spindle has come to speed, or the heads have arrived or settled.
    const sc_core::sc_event& changed() const { return changed_; }

    void trace(const std::shared_ptr<vcd_file>& file, const std::string& scope) {
        traced_cylinder_.attach(file, scope, "cylinder", 12);
    }
    using sc_module::trace;

    void report_to(motion_watch& watch) {
        spindle_.report_to(watch);
        actuator_.report_to(watch);
    }

private:
    void plan_next_change();

    spindle spindle_;
    actuator actuator_;
    sc_core::sc_event changed_;
    traced_number traced_cylinder_;
};

}  // namespace platter::detail
