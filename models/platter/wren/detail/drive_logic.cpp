#include <platter/wren/detail/drive_logic.h>

#include <algorithm>

namespace platter::wren::detail {
namespace {

/// A delay that a drive keeps for life, in units of so many bits.
std::int64_t in_bits(const time_range& range, const conditions& run, std::string_view device,
                     std::string_view purpose, double unit = 1) {
    return nearest(in_ns(ranged_delay(range, run, device, purpose).next()) / nominal_period_ns /
                   unit);
}

double draw_speed_error(const drive_model& model, const conditions& run, std::string_view device) {
    // The short times of the min corner belong to a fast spindle.
    const duration lag = ranged_delay({-20ns, 0ns, 20ns}, run, device, "speed").next();
    return -in_ns(lag) / 20 * model.speed_tolerance_percent / 100;
}

/// Of EARLY/PLUS and LATE/MINUS. Both together choose nothing.
template <class Choice>
Choice choose(line_set lines, Choice early_plus, Choice late_minus) {
    switch (lines & (line::early_plus | line::late_minus)) {
        case line::early_plus: return early_plus;
        case line::late_minus: return late_minus;
        default: return {};
    }
}

}  // namespace

drive_logic::drive_logic(const sc_core::sc_module_name& /*name*/, const drive_model& model,
                         bit_surfaces& disks, const drive_options& options)
    : model_(model),
      unit_(options.unit),
      assembly_("hda", {model.size.cylinders, model.size.heads, nominal_rpm}, model.mechanics,
                options.cold_start),
      positioner_(assembly_, model, options, name()),
      clock_line_(std::clamp<edge_number>(
          in_bits(model.clock_gap, options.run, name(), "clock_gap", 0.5), 1, 4)),
      reader_(disks, in_bits(model.plo_lock, options.run, name(), "plo_lock"), options.errors,
              options.run.seed, name()),
      writer_(disks, in_bits(model.encoder_delay, options.run, name(), "encoder_delay")),
      head_load_(model.head_load, options.run, name(), "head_load"),
      select_delay_(model.select, options.run, name(), "select"),
      deselect_delay_(model.deselect, options.run, name(), "deselect"),
      input_delay_(model.deselect, options.run, name(), "inputs"),
      fault_reset_delay_(model.write_fault_reset, options.run, name(), "write_fault_reset"),
      offset_move_(model.offset_move, options.run, name(), "offset_move"),
      head_switch_(model.head_switch, options.run, name(), "head_switch"),
      write_to_read_(model.write_to_read, options.run, name(), "write_to_read"),
      own_speed_error_(draw_speed_error(model, options.run, name())) {
    assembly_.motor().set_speed_error(0ns, own_speed_error_);
    if (options.cold_start) {
        start_clocks_after(assembly_.motor().at_speed() + head_load_.next());
    }
    SC_HAS_PROCESS(drive_logic);
    SC_METHOD(on_timer);
    sensitive << timer_ << assembly_.changed();
}

void drive_logic::on_timer() {
    change([] {});
}

void drive_logic::start_clocks_after(duration time) {
    clocks_from_ = (servo_.edge_at(time) / track_edges + 1) * track_edges;
    loaded_at_ = servo_.time_of(clocks_from_);
}

line_set drive_logic::status() const {
    return selected_ ? (unit_ready_ ? line::ready : 0) | (write_fault_ ? line::write_fault : 0) : 0;
}

void drive_logic::set_controls(line_set lines) {
    const line_set own = 1U << unit_;
    const line_set changed = std::exchange(controls_, lines) ^ lines;
    if ((changed & own) != 0) {
        const bool wanted = (lines & own) != 0;
        selection_due_ = now() + (wanted ? select_delay_ : deselect_delay_).next();
        if (wanted && !selected_) {
            inputs_open_at_ = now() + input_delay_.next();
        }
    } else if (!selected_ || changed == 0) {
        return;
    }
    change([] {});
}

void drive_logic::note_missing_write_clock() {
    change([this] { write_fault_ = true; });
}

void drive_logic::refresh() {
    refresh_power();
    refresh_inputs();
    unit_ready_ = loaded() && positioner_.looks_still(now());
    const bool on_track = loaded() && !positioner_.moving() && head_ < model_.size.heads;
    refresh_writing(on_track);
    refresh_reading(on_track);
    plan_timer();
}

void drive_logic::refresh_power() {
    if (ailments.power_loss.get()) {
        clocks_from_ = no_edge;
        write_fault_ = false;
    } else if (clocks_from_ == no_edge) {
        assembly_.seek(0);
        start_clocks_after(now() + model_.mechanics.spin_up + head_load_.next());
    }
    if (speed_error_ != ailments.speed_error.get()) {
        speed_error_ = ailments.speed_error.get();
        assembly_.motor().set_speed_error(now(), own_speed_error_ + speed_error_);
        servo_.retime();
    }
    loaded_at_ =
        loaded_at_ > now() || clocks_from_ == no_edge ? servo_.time_of(clocks_from_) : loaded_at_;
}

void drive_logic::refresh_inputs() {
    if (selection_due_ <= now()) {
        selection_due_ = never;
    }
    if (selection_due_ == never) {
        selected_ = (controls_ & 1U << unit_) != 0;
    }
    selected_ = selected_ && !ailments.power_loss.get();
    const bool listening = selected_ && now() >= inputs_open_at_;
    const line_set before = std::exchange(inputs_, listening ? controls_ : 0);
    const line_set rose = inputs_ & ~before;

    if (listening && std::exchange(head_, head_of(inputs_)) != head_of(inputs_) && before != 0) {
        signal_usable_from_ = std::max(signal_usable_from_, now() + head_switch_.next());
    }
    if ((before & ~inputs_ & line::write_enable) != 0) {
        signal_usable_from_ = std::max(signal_usable_from_, now() + write_to_read_.next());
    }
    if (((before ^ inputs_) & line::offset_strobe) != 0) {
        wanted_offset_ = has(line::offset_strobe)
                             ? choose(inputs_, recovery::shift::plus, recovery::shift::minus)
                             : recovery::shift::none;
        offset_due_ = now() + offset_move_.next();
    }
    if (offset_due_ <= now()) {
        offset_ = wanted_offset_;
        offset_due_ = never;
    }
    if ((rose & line::rtz) != 0) {
        fault_reset_due_ = std::min(fault_reset_due_, now() + fault_reset_delay_.next());
        if (loaded()) {
            positioner_.return_to_zero(now());
        }
    } else if ((rose & line::step) != 0 && loaded()) {
        positioner_.step(now(), has(line::direction));
    }
}

// §13.2.4
void drive_logic::refresh_writing(bool on_track) {
    if (fault_reset_due_ <= now()) {
        write_fault_ = false;
        fault_reset_due_ = never;
    }
    const bool unsafe = has(line::write_enable)
                            ? !on_track || has(line::read_enable | line::offset_strobe) ||
                                  ailments.no_write_current.get() || ailments.multiple_heads.get()
                            : ailments.stray_write_current.get() && !ailments.power_loss.get();
    write_fault_ = write_fault_ || unsafe;

    const bool writes = has(line::write_enable) && !write_fault_;
    if (writer_.active() && (!writes || writer_.address() != address())) {
        writer_.end(servo_.cell_after(now()));
    }
    if (writes && !writer_.active()) {
        writer_.begin(servo_.cell_after(now()), address());
    }
}

void drive_logic::refresh_reading(bool on_track) {
    if (!reader_.enabled() && !has(line::read_enable)) {
        return;
    }
    const edge_number edge = servo_.edge_at(now());
    const cell_number cell = (edge + 1) / 2;
    if (!splice_reported_ && reader_.splice_zone() < cell) {
        splice_reported_ = true;
        findings.on_read(now(), true);
    }
    if (!has(line::read_enable)) {
        if (!std::exchange(splice_reported_, false)) {
            findings.on_read(now(), false);
        }
        if (const auto waited = reader_.overdue_lock(cell)) {
            findings.on_overdue_lock(now(), periods(static_cast<double>(*waited)));
        }
        reader_.disable(cell);
        clock_line_.release(edge);
        return;
    }
    if (!reader_.enabled()) {
        reader_.enable(cell);
    }
    reader_.follow(cell, on_track ? std::optional(address()) : std::nullopt,
                   signal_usable_from_ > now() ? servo_.cell_after(signal_usable_from_) : 0,
                   {offset_, choose(inputs_, recovery::timing::early, recovery::timing::late)});
    clock_line_.lock_at(reader_.lock());
}

void drive_logic::plan_timer() {
    // A timer that is cancelled stays in the kernel's queue until its time, where it slows every
    // clock edge. Nearly every read ends long before a splice, so this looks only a little ahead.
    constexpr duration splice_horizon = 1ms;
    const duration splice =
        splice_reported_ || reader_.splice_zone() == no_cell
            ? never
            : std::min(servo_.time_of(2 * reader_.splice_zone() + 1), now() + splice_horizon);
    duration next = never;
    for (const duration due : {selection_due_, inputs_open_at_, fault_reset_due_, offset_due_,
                               loaded_at_, splice, positioner_.ready_until()}) {
        next = due > now() ? std::min(next, due) : next;
    }
    clock_.schedule(timer_, next);
}

}  // namespace platter::wren::detail
