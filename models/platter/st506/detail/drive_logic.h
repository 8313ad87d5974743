#pragma once

#include <platter/core/detail/fault_setting.h>
#include <platter/core/detail/random.h>
#include <platter/hda/detail/assembly.h>
#include <platter/hda/detail/heads.h>
#include <platter/hda/detail/landing_error.h>
#include <platter/st506/detail/lines.h>
#include <platter/st506/drive.h>

namespace platter::st506::detail {

/// The part of a drive that depends on the level.
class drive_port : public timed_module {
public:
    /// Anything about the drive may change between these two calls.
    virtual void before_change() = 0;
    virtual void after_change() = 0;
};

struct drive_ailments {
    fault_setting<bool> endless_seek;
    fault_setting<bool> no_index;
    fault_setting<bool> no_track0;
    fault_setting<bool> not_ready;
    fault_setting<bool> write_fault;
    fault_setting<double> speed_error;
    fault_setting<duration> jitter;
    fault_setting<duration> peak_shift;
    fault_setting<std::shared_ptr<landing_error>> wrong_cylinder;
    /// What faults of the medium find their blocks by. They share it, as its tables are large.
    std::shared_ptr<const track_format> medium_format;
};

/// A drive's electronics, the same at both levels: selection, stepping, status and write safety.
class drive_logic : public timed_module {
public:
    drive_logic(const sc_core::sc_module_name& name, const drive_model& model, surfaces& disks,
                const drive_options& options);

    void connect(drive_port& port) { port_ = &port; }
    void set_controls(line_set lines);

    /// Runs something that alters the drive, and brings all else up to date.
    template <class Action>
    void change(Action action) {
        port_->before_change();
        action();
        refresh();
        port_->after_change();
    }

    bool selected() const { return (controls_ & select_line_) != 0; }
    /// All status lines but index, gated by selection.
    line_set status() const { return status_; }
    bool gives_index() const { return selected() && !ailments.no_index.get(); }
    /// The leading edge of the last pulse that no fault held back.
    duration last_index() const;
    duration index_width() const { return index_width_; }
    /// Read pulses come after this instant; `never` while there are none.
    duration read_valid_from() const { return read_valid_from_; }

    heads& head() { return heads_; }
    assembly& mechanism() { return assembly_; }

    drive_ailments ailments;

private:
    bool moving() const { return !assembly_.settled() || seek_stuck_; }
    bool ready() const { return assembly_.at_speed() && !ailments.not_ready.get(); }
    void step(bool inward);
    void follow_ailments();
    void refresh();
    void on_timer();

    const drive_model& model_;
    line_set select_line_;
    assembly assembly_;
    heads heads_;
    drive_port* port_ = nullptr;
    ranged_delay seek_complete_drop_;
    ranged_delay read_recovery_;
    duration index_width_;
    sc_core::sc_event timer_;

    line_set controls_ = 0;
    line_set status_ = 0;
    duration read_valid_from_ = never;
    double speed_error_ = 0;
    bool write_fault_ = false;
    bool was_moving_ = false;
    duration index_given_from_{};
    duration index_before_fault_ = duration::min();

    /// Where the steps so far lead, and how far from there this seek will land.
    int counted_cylinder_ = 0;
    int seek_error_ = 0;
    std::shared_ptr<landing_error> landing_;
    bool stepped_inward_ = false;
    bool recalibrating_ = false;
    bool seek_stuck_ = false;
    duration next_step_allowed_{};
    duration seek_complete_until_{};
};

}  // namespace platter::st506::detail
