#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/sequencer.h>
#include <platter/controller/detail/timing.h>

namespace platter::controller::detail {
namespace {

constexpr std::uint8_t format_fill = 0x6c;

/// More than a revolution of the slowest spindle that can be read.
constexpr std::size_t longest_track_bytes = 11'700;

duration time_of_bytes(std::size_t count) {
    return static_cast<std::int64_t>(count) * mfm::byte_time;
}

}  // namespace

sequencer::sequencer(const sc_core::sc_module_name& /*name*/, endec& channel,
                     const track_format& format, const conditions& run_conditions,
                     sc_core::sc_event& interrupt)
    : endec_(channel),
      format_(format),
      interrupt_(interrupt),
      direction_setup_(
          ranged_delay(timing::direction_setup, run_conditions, name(), "direction").next()),
      step_width_(ranged_delay(timing::step_width, run_conditions, name(), "step").next()),
      write_gate_lead_(
          ranged_delay(timing::write_gate_lead, run_conditions, name(), "gate").next()) {
    serve_registers(
        registers, [this](std::uint32_t number) { return read(number); },
        [this](std::uint32_t number, std::uint32_t value) { write(number, value); });
    SC_HAS_PROCESS(sequencer);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
    thread_ = sc_core::sc_get_current_process_handle();
}

void sequencer::reset() {
    result_ = disk_result::done;
    thread_.reset();
    drive(~line_set{0}, 0);
}

std::uint32_t sequencer::read(std::uint32_t number) {
    switch (number) {
        case disk_register::lines: return endec_.status();
        case disk_register::operation: return static_cast<std::uint32_t>(result_);
        default: return values_.at(number);
    }
}

void sequencer::write(std::uint32_t number, std::uint32_t value) {
    values_.at(number) = value;
    if (number == disk_register::lines) {
        drive(cable_line::select | cable_line::head | cable_line::reduce_write_current, value);
    } else if (number == disk_register::operation) {
        result_ = disk_result::busy;
        start_.notify();
    }
}

void sequencer::drive(line_set mask, line_set asserted) {
    lines_ = (lines_ & ~mask) | (asserted & mask);
    endec_.drive(lines_);
}

void sequencer::run() {
    for (;;) {
        clock_.await(start_, never, [this] { return result_ == disk_result::busy; });
        result_ = perform(static_cast<disk_operation>(values_[disk_register::operation]));
        interrupt_.notify();
    }
}

disk_result sequencer::perform(disk_operation operation) {
    switch (operation) {
        case disk_operation::step: return step();
        case disk_operation::await_index:
            return endec_.await_index(now() + timing::two_revolutions) ? disk_result::done
                                                                       : disk_result::no_index;
        case disk_operation::read_id: return find_id(true);
        case disk_operation::format_track: return format_track();
        case disk_operation::test_ecc: {
            const bytes field = data_field(false);
            values_[disk_register::syndrome] = big_endian(&field[field.size() - 4], 4);
            clock_.sleep(time_of_bytes(field.size()));
            return disk_result::done;
        }
        case disk_operation::read_sector:
        case disk_operation::write_sector: break;
    }
    if (const disk_result found = find_id(false); found != disk_result::done) {
        return found;
    }
    return operation == disk_operation::read_sector ? read_data() : write_data();
}

disk_result sequencer::step() {
    const std::chrono::microseconds period{values_[disk_register::step_period_us]};
    const line_set direction = has_option(disk_option::step_inward) ? cable_line::direction_in : 0;
    if ((lines_ & cable_line::direction_in) != direction) {
        drive(cable_line::direction_in, direction);
        clock_.sleep(direction_setup_);
    }
    for (std::uint32_t left = values_[disk_register::step_count]; left > 0; --left) {
        drive(cable_line::step, cable_line::step);
        clock_.sleep(step_width_);
        drive(cable_line::step, 0);
        clock_.sleep(period - step_width_);
    }
    return disk_result::done;
}

sector_id sequencer::wanted_id() const {
    return {{values_[disk_register::cylinder], values_[disk_register::head]},
            static_cast<track_kind>(values_[disk_register::track_flags]),
            values_[disk_register::sector]};
}

disk_result sequencer::find_id(bool any) {
    const sector_id wanted = wanted_id();
    const duration start = now();
    const duration deadline = start + timing::two_revolutions;
    disk_result failure = disk_result::no_id_mark;
    while (const auto found = endec_.read_field(format_.id_length(), deadline)) {
        if (!format_.is_id(found->data)) {
            continue;
        }
        if (format_.id_check.remainder(found->data) != 0) {
            failure = disk_result::bad_id;
            if (any) {
                return failure;
            }
            continue;
        }
        const sector_id id = format_.parse_id(found->data);
        const bool same_track = id.track == wanted.track && id.kind == wanted.kind;
        last_sector.set(id.sector);
        if (any || !same_track || id.sector == wanted.sector) {
            values_[disk_register::cylinder] = id.track.cylinder;
            values_[disk_register::head] = id.track.head;
            values_[disk_register::track_flags] = static_cast<std::uint32_t>(id.kind);
            values_[disk_register::sector] = id.sector;
            id_end_ = found->end;
            return any || same_track ? disk_result::done : disk_result::other_track;
        }
        failure = failure == disk_result::bad_id ? failure : disk_result::no_such_sector;
    }
    return endec_.index_seen_since(start) ? failure : disk_result::no_index;
}

std::uint32_t sequencer::ecc_of(const bytes& field) const {
    return format_.data_check.remainder(field) | (stuck_ecc_bit.get() ? 0x8000'0000 : 0);
}

disk_result sequencer::read_data() {
    // Reading starts after the place of the write splice, and gives the mark some bytes' grace.
    const track_gaps& gaps = format_.gaps;
    clock_.sleep_until(id_end_ + time_of_bytes(gaps.after_id + 2));
    auto found = endec_.read_field(format_.data_length(),
                                   id_end_ + time_of_bytes(gaps.after_id + gaps.before_data + 16));
    if (!found || !format_.is_data(found->data)) {
        return disk_result::no_data_mark;
    }
    buffer_bus.write_bytes(values_[disk_register::buffer_address],
                           &found->data[format_.data_mark.size()], format_.sector_bytes);
    values_[disk_register::syndrome] = ecc_of(found->data);
    return values_[disk_register::syndrome] == 0 ? disk_result::done : disk_result::bad_data;
}

bytes sequencer::data_field(bool from_buffer) {
    bytes field = format_.data_mark;
    field.reserve(format_.data_length());
    field.resize(field.size() + format_.sector_bytes, format_fill);
    if (from_buffer) {
        buffer_bus.read_bytes(values_[disk_register::buffer_address],
                              &field[format_.data_mark.size()], format_.sector_bytes);
    }
    append_big_endian(field, ecc_of(field), format_.data_check.check_bytes());
    return field;
}

void sequencer::open_write_gate(cells code) {
    drive(cable_line::write_gate, cable_line::write_gate);
    endec_.write({std::move(code), now() + write_gate_lead_,
                  has_option(disk_option::precompensate) ? timing::precompensation : 0ns});
}

disk_result sequencer::write_data() {
    const track_gaps& gaps = format_.gaps;
    cells code;
    mfm::append_repeated(code, 0, gaps.before_data);
    mfm::append_field(code, data_field(true));
    mfm::append_repeated(code, 0, gaps.after_data);
    const duration length = time_of_bytes(code.size() / mfm::byte_cells);

    clock_.sleep_until(id_end_ + time_of_bytes(gaps.after_id) - write_gate_lead_);
    open_write_gate(std::move(code));
    clock_.sleep(write_gate_lead_ + length);
    drive(cable_line::write_gate, 0);
    return disk_result::done;
}

disk_result sequencer::format_track() {
    const bytes data = has_option(disk_option::ids_only)
                           ? bytes{}
                           : data_field(has_option(disk_option::fill_from_buffer));
    std::vector<sector_fields> fields;
    for (unsigned slot = 0; slot < format_.sectors; ++slot) {
        sector_id id = wanted_id();
        id.sector = values_.at(disk_register::sector_order + slot);
        fields.push_back({format_.id_field(id), data});
    }
    if (!endec_.await_index(now() + timing::two_revolutions)) {
        return disk_result::no_index;
    }
    disk_result result = disk_result::done;
    if (!has_option(disk_option::servo_gap)) {
        const track_gaps& gaps = format_.gaps;
        const duration last_sector_ends =
            now() + write_gate_lead_ +
            time_of_bytes(gaps.after_index + format_.sectors * format_.sector_length() +
                          (format_.sectors - 1) * gaps.between_sectors);
        open_write_gate(format_.encode(fields, gaps, longest_track_bytes));
        if (!endec_.await_index(now() + time_of_bytes(longest_track_bytes))) {
            result = disk_result::no_index;
        } else if (now() < last_sector_ends) {
            result = disk_result::track_too_short;
        }
    } else {
        // The gap comes before index, so one revolution is timed first to know when that is.
        const duration first_index = now();
        if (!endec_.await_index(now() + time_of_bytes(longest_track_bytes))) {
            return disk_result::no_index;
        }
        const duration length = now() - first_index - timing::servo_gap_after_index -
                                timing::servo_gap_before_index - 1us;
        const std::int64_t spare =
            length / mfm::byte_time - 2 -
            static_cast<std::int64_t>(format_.sectors * format_.sector_length());
        track_gaps gaps = format_.gaps;
        gaps.after_index -= static_cast<unsigned>(timing::servo_gap_after_index / mfm::byte_time);
        gaps.between_sectors = static_cast<unsigned>(
            std::clamp<std::int64_t>(spare / (format_.sectors - 1), 0, gaps.between_sectors));
        clock_.sleep(timing::servo_gap_after_index);
        open_write_gate(format_.encode(fields, gaps, longest_track_bytes));
        clock_.sleep(length);
        result = spare < 0 ? disk_result::track_too_short : result;
    }
    drive(cable_line::write_gate, 0);
    return result;
}

}  // namespace platter::controller::detail
