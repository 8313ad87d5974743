#pragma once

#include <platter/core/detail/fault_setting.h>
#include <platter/core/detail/random.h>
#include <platter/hda/detail/assembly.h>
#include <platter/hda/detail/landing_error.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/drive.h>

namespace platter::wren::detail {

/// Semibuffered stepping and return to zero (CDC 77711078 §13.1.2 and §13.1.6).
class positioner {
public:
    positioner(assembly& mechanism, const drive_model& model, const drive_options& options,
               std::string_view device);

    void step(duration now, bool inward);
    void return_to_zero(duration now);

    bool moving() const { return !assembly_.settled() || (stuck_ && endless_seek.get()); }
    /// The ready lines drop a little after the heads have started.
    bool looks_still(duration now) const { return now < ready_until_ || !moving(); }
    duration ready_until() const { return ready_until_; }

    fault_setting<bool> endless_seek;
    fault_setting<std::shared_ptr<landing_error>> wrong_cylinder;

private:
    void leave_cylinder(duration now);
    void head_for(unsigned cylinder, duration settled_at);
    int draw_seek_error();

    assembly& assembly_;
    int last_cylinder_;
    seek_curve curve_;
    ranged_delay ready_drop_;
    ranged_delay rtz_extra_;
    double error_rate_;
    random_stream errors_;

    /// Where this seek began, where its steps so far lead, and how far from there it will land.
    int origin_ = 0;
    int counted_ = 0;
    int error_ = 0;
    bool recalibrating_ = false;
    bool stuck_ = false;
    /// When the seek would have had to begin, had its steps come at the full rate.
    duration effective_start_{};
    duration last_step_{};
    duration ready_until_{};
    duration settled_at_{};
};

}  // namespace platter::wren::detail
