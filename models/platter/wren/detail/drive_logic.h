#pragma once

#include <platter/wren/detail/drive_findings.h>
#include <platter/wren/detail/positioner.h>
#include <platter/wren/detail/read_chain.h>
#include <platter/wren/detail/servo_clock.h>
#include <platter/wren/detail/write_chain.h>

namespace platter::wren::detail {

/// The part of a drive that depends on the level.
class drive_port : public timed_module {
public:
    /// Anything about the drive may change between these two calls.
    virtual void before_change() = 0;
    virtual void after_change() = 0;
};

struct drive_ailments {
    fault_setting<bool> no_index;
    fault_setting<bool> not_ready;
    fault_setting<bool> stray_write_current;
    fault_setting<bool> no_write_current;
    fault_setting<bool> multiple_heads;
    fault_setting<bool> power_loss;
    fault_setting<double> speed_error;
    fault_setting<duration> jitter;
};

/// A drive's electronics, the same at both levels: selection, status, write safety, and the control
/// of the positioner and of the read and write chains.
class drive_logic : public timed_module {
public:
    drive_logic(const sc_core::sc_module_name& name, const drive_model& model, bit_surfaces& disks,
                const drive_options& options);

    void connect(drive_port& port) { port_ = &port; }
    void set_controls(line_set lines);
    void note_missing_write_clock();

    /// Runs something that alters the drive, and brings all else up to date.
    template <class Action>
    void change(Action action) {
        port_->before_change();
        action();
        refresh();
        port_->after_change();
    }

    unsigned unit() const { return unit_; }
    bool selected() const { return selected_; }
    bool unit_ready() const { return unit_ready_; }
    /// READY and WRITE FAULT, gated by selection.
    line_set status() const;
    /// The first edge of the clocks, which is an index; no_edge while there is no power.
    edge_number clocks_from() const { return clocks_from_; }
    /// The cell whose bit the read data line holds after this edge.
    cell_number cell_shown_at(edge_number edge) const {
        return (edge + clock_line_.lead()) / 2 - read_delay;
    }

    const servo_clock& servo() const { return servo_; }
    const clock_switch& clock_line() const { return clock_line_; }
    read_chain& reader() { return reader_; }
    write_chain& writer() { return writer_; }
    positioner& carriage() { return positioner_; }
    assembly& mechanism() { return assembly_; }

    drive_ailments ailments;
    drive_findings findings{get_parent_object()->name()};

private:
    void on_timer();
    void refresh();
    void refresh_power();
    void refresh_inputs();
    void refresh_writing(bool on_track);
    void refresh_reading(bool on_track);
    void plan_timer();
    void start_clocks_after(duration time);
    bool loaded() const { return now() >= loaded_at_ && !ailments.not_ready.get(); }
    bool has(line_set lines) const { return (inputs_ & lines) != 0; }
    media::track_address address() const { return {assembly_.cylinder(), head_}; }

    const drive_model& model_;
    unsigned unit_;
    assembly assembly_;
    servo_clock servo_{assembly_.motor()};
    positioner positioner_;
    clock_switch clock_line_;
    read_chain reader_;
    write_chain writer_;
    drive_port* port_ = nullptr;
    ranged_delay head_load_;
    ranged_delay select_delay_;
    ranged_delay deselect_delay_;
    ranged_delay input_delay_;
    ranged_delay fault_reset_delay_;
    ranged_delay offset_move_;
    ranged_delay head_switch_;
    ranged_delay write_to_read_;
    double own_speed_error_;
    sc_core::sc_event timer_;

    /// The control lines on the cable, and those that the drive's gates let through.
    line_set controls_ = 0;
    line_set inputs_ = 0;
    bool selected_ = false;
    duration selection_due_ = never;
    /// §13.1.1 gives the inputs longer than READY.
    duration inputs_open_at_{};
    unsigned head_ = 0;

    edge_number clocks_from_ = 0;
    duration loaded_at_{};
    double speed_error_ = 0;
    bool unit_ready_ = false;
    bool write_fault_ = false;
    duration fault_reset_due_ = never;

    recovery::shift offset_ = recovery::shift::none;
    recovery::shift wanted_offset_ = recovery::shift::none;
    duration offset_due_ = never;
    duration signal_usable_from_{};
    bool splice_reported_ = false;
};

}  // namespace platter::wren::detail
