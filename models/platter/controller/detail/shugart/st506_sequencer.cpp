#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/shugart/st506_sequencer.h>
#include <platter/controller/detail/timing.h>
#include <platter/core/detail/random.h>

namespace platter::controller::detail {
namespace {

/// More than a revolution of the slowest spindle that can be read.
constexpr std::size_t longest_track_bytes = 11'700;

duration time_of_bytes(std::size_t count) {
    return static_cast<std::int64_t>(count) * mfm::byte_time;
}

}  // namespace

st506_sequencer::st506_sequencer(const sc_core::sc_module_name& /*name*/, endec& channel,
                                 const track_format& format, const conditions& timing_corner,
                                 sc_core::sc_event& interrupt)
    : sequencer(interrupt,
                cable_line::select | cable_line::head | cable_line::reduce_write_current),
      endec_(channel),
      format_(format),
      direction_setup_(
          ranged_delay(timing::direction_setup, timing_corner, name(), "direction").next()),
      step_width_(ranged_delay(timing::step_width, timing_corner, name(), "step").next()),
      write_gate_lead_(
          ranged_delay(timing::write_gate_lead, timing_corner, name(), "gate").next()) {}

disk_result st506_sequencer::step() {
    send_steps(cable_line::direction_in, direction_setup_, cable_line::step, step_width_,
               value(disk_register::step_period_us) * 1us);
    return disk_result::done;
}

std::optional<sequencer::id_reading> st506_sequencer::next_id(duration deadline) {
    while (const auto found = endec_.read_field(format_.id_length(), deadline)) {
        if (format_.is_id(found->data)) {
            id_end_ = found->end;
            return format_.id_check.remainder(found->data) == 0
                       ? id_reading{format_.parse_id(found->data)}
                       : id_reading{};
        }
    }
    return std::nullopt;
}

std::uint32_t st506_sequencer::test_check() {
    const bytes field = data_field(false);
    clock_.sleep(time_of_bytes(field.size()));
    return big_endian(&field[field.size() - 4], 4);
}

std::uint32_t st506_sequencer::ecc_of(const bytes& field) const {
    return format_.data_check.remainder(field) | (stuck_ecc_bit.get() ? 0x8000'0000 : 0);
}

disk_result st506_sequencer::read_data() {
    // Reading starts after the place of the write splice, and gives the mark some bytes' grace.
    const track_gaps& gaps = format_.gaps;
    clock_.sleep_until(id_end_ + time_of_bytes(gaps.after_id + 2));
    auto found = endec_.read_field(format_.data_length(),
                                   id_end_ + time_of_bytes(gaps.after_id + gaps.before_data + 16));
    if (!found || !format_.is_data(found->data)) {
        return disk_result::no_data_mark;
    }
    buffer_bus.write_bytes(value(disk_register::buffer_address),
                           &found->data[format_.data_mark.size()], format_.sector_bytes);
    value(disk_register::syndrome) = ecc_of(found->data);
    return value(disk_register::syndrome) == 0 ? disk_result::done : disk_result::bad_data;
}

bytes st506_sequencer::data_field(bool from_buffer) {
    bytes field = format_.data_mark;
    field.reserve(format_.data_length());
    field.resize(field.size() + format_.sector_bytes, format_fill);
    if (from_buffer) {
        buffer_bus.read_bytes(value(disk_register::buffer_address),
                              &field[format_.data_mark.size()], format_.sector_bytes);
    }
    append_big_endian(field, ecc_of(field), format_.data_check.check_bytes());
    return field;
}

void st506_sequencer::open_write_gate(cells code) {
    drive(cable_line::write_gate, cable_line::write_gate);
    endec_.write({std::move(code), now() + write_gate_lead_,
                  has_option(disk_option::precompensate) ? timing::precompensation : 0ns});
}

disk_result st506_sequencer::write_data() {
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

disk_result st506_sequencer::format_track() {
    const bytes data = has_option(disk_option::ids_only)
                           ? bytes{}
                           : data_field(has_option(disk_option::fill_from_buffer));
    std::vector<sector_fields> fields;
    for (unsigned slot = 0; slot < format_.sectors; ++slot) {
        sector_id id = wanted_id();
        id.sector = value(disk_register::sector_order + slot);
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
