#pragma once

#include <platter/scsi/detail/transfer_checker.h>

namespace platter::scsi::detail {

/// Judges a SASI bus from (time, lines): bus free, selection and reset here, and the information
/// phases in transfer_checker. It knows nothing of SystemC.
class bus_checker {
public:
    bus_checker(rule_book book, const profile& declared);

    /// Optional, and before the first sample. Without devices, who drove a line is not judged.
    void add_device(const std::string& name) { view_.devices.push_back({name}); }
    void set_driven(std::size_t device, line_set lines) {
        view_.devices[device].before = std::exchange(view_.devices[device].driven, lines);
    }

    /// The settled lines of an instant later than the last.
    void sample(duration now, line_set lines);
    void finish(duration now);

private:
    enum class state : std::uint8_t {
        free,
        selection,
        connected,
        reset,
        /// After something that makes no sense, until the bus is free again.
        lost,
    };

    bool stranger_changed_data() const;
    void in_reset();
    void enter_free();
    void in_free();
    void begin_selection();
    void in_selection();
    void judge_selection_drivers();
    void on_answer();
    void judge_early_transfer();
    void on_ids_changed();
    void give_up();
    void end_selection();
    void connect();
    void forbid(line_set lines, const char* what);

    rule_book book_;
    bus_view view_;
    meter signal_source_{book_, "scsi.signal_source"};
    meter phase_sequence_{book_, "scsi.phase_sequence"};
    deadline bus_free_release_{book_, "scsi.bus_free_release"};
    meter bus_free_to_selection_{book_, "scsi.bus_free_to_selection"};
    meter selection_deskew_{book_, "scsi.selection_deskew"};
    meter selection_ids_{book_, "scsi.selection_ids"};
    meter selection_hold_{book_, "scsi.selection_hold"};
    meter selection_pulse_width_{book_, "scsi.selection_pulse_width"};
    meter selection_response_{book_, "scsi.selection_response_time"};
    meter selection_abort_{book_, "scsi.selection_abort_time"};
    meter invalid_selection_{book_, "scsi.invalid_selection"};
    meter selection_release_{book_, "scsi.selection_release"};
    meter timeout_delay_{book_, "scsi.selection_timeout_delay"};
    meter timeout_procedure_{book_, "scsi.selection_timeout_procedure"};
    meter sel_in_transfer_{book_, "scsi.sel_in_transfer"};
    meter bsy_hold_{book_, "scsi.bsy_hold"};
    meter reset_hold_{book_, "scsi.reset_hold_time"};
    deadline bus_clear_{book_, "scsi.bus_clear_delay"};
    transfer_checker transfers_{book_, view_};

    state state_ = state::free;
    /// Until the first line is asserted again.
    std::optional<duration> free_since_;
    /// Lines that have stayed asserted since the bus went free.
    line_set left_over_ = 0;
    /// The last connection ended with a violation, which covers what is left of it.
    bool broken_off_ = false;
    duration reset_began_{};
    std::string_view resetter_;

    struct selection {
        duration began{};
        line_set ids = 0;
        std::optional<duration> answered;
        std::optional<duration> ids_released;
        bool hold_judged = false;
        /// The initiator has broken a rule, and what follows from that is not reported again.
        bool spoilt = false;
        /// SEL has ended unanswered, and BSY may still come.
        bool latched = false;
    };
    selection selection_;
};

}  // namespace platter::scsi::detail
