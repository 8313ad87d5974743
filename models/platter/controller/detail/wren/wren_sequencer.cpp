#include <platter/base/detail/byte_order.h>
#include <platter/controller/detail/timing.h>
#include <platter/controller/detail/wren/timing.h>
#include <platter/controller/detail/wren/wren_sequencer.h>
#include <platter/core/detail/random.h>
#include <platter/wren/detail/defect_log.h>
#include <platter/wren/detail/sector_layout.h>

namespace platter::controller::detail {
namespace {

namespace area = wren::detail::area;

/// READ ENABLE is timed by byte clocks up to here, and by servo clocks from here on.
constexpr unsigned last_counted_byte = 9;

/// How long after its place a byte sync pattern may still end: eight bits of its own, four for the
/// encoder, three for the read, two for a shifted splice and two for the cable.
constexpr unsigned sync_latitude = 19;

}  // namespace

wren_sequencer::wren_sequencer(const sc_core::sc_module_name& /*name*/, nrz_channel& channel,
                               const wren::sector_format& format, const conditions& timing_corner,
                               sc_core::sc_event& interrupt)
    : sequencer(interrupt, wren_line::select | wren_line::head | wren_line::offset_strobe |
                               wren_line::early_plus | wren_line::late_minus),
      channel_(channel),
      format_(format) {
    const auto draw = [&](const time_range& range, std::string_view purpose) {
        return ranged_delay(range, timing_corner, name(), purpose).next();
    };
    direction_setup_ = draw(wren_timing::direction_setup, "direction");
    step_width_ = draw(wren_timing::step_width, "step_width");
    step_period_ = draw(wren_timing::step_period, "step_period");
    rtz_width_ = draw(wren_timing::rtz_width, "rtz_width");
    read_enable_clocks_ = static_cast<unsigned>(nearest(
        in_ns(draw(wren_timing::read_enable, "read_enable")) / wren::detail::nominal_period_ns));
}

disk_result wren_sequencer::step() {
    if (has_option(disk_option::return_to_zero)) {
        drive(wren_line::rtz, wren_line::rtz);
        clock_.sleep(rtz_width_);
        drive(wren_line::rtz, 0);
    } else {
        send_steps(wren_line::direction, direction_setup_, wren_line::step, step_width_,
                   step_period_);
    }
    return disk_result::done;
}

std::optional<bytes> wren_sequencer::read_field(unsigned hunt_clocks, std::size_t length) {
    drive(wren_line::read_enable, wren_line::read_enable);
    auto field = channel_.read_field({format_.sync_byte, hunt_clocks, length});
    drive(wren_line::read_enable, 0);
    return field;
}

// §14.3.1, Address-Field Read
std::optional<sequencer::id_reading> wren_sequencer::next_id(duration deadline) {
    constexpr unsigned sync_end = 8 * (area::gap_after_pulse + area::plo_sync) + sync_latitude;
    while (channel_.await_mark({last_counted_byte, format_.pitch(), format_.sectors}, deadline)) {
        if (!channel_.count_clocks(read_enable_clocks_ - 8 * last_counted_byte)) {
            continue;
        }
        if (const auto field = read_field(sync_end - read_enable_clocks_, area::address_field)) {
            return wren::detail::field_check().remainder(*field) == 0
                       ? id_reading{wren::detail::parse_address(*field)}
                       : id_reading{};
        }
    }
    return std::nullopt;
}

std::uint32_t wren_sequencer::crc_of(const bytes& field) const {
    return wren::detail::field_check().remainder(field) | (stuck_ecc_bit.get() ? 0x0200 : 0);
}

// §14.3.1, Data-Field Read
disk_result wren_sequencer::read_data() {
    constexpr unsigned sync_end =
        8 * (area::pad + area::splice + area::plo_sync) + sync_latitude - wren::detail::read_delay;
    const wren::sector_format& format =
        has_option(disk_option::defect_log) ? wren::detail::defect_log::format : format_;
    if (!channel_.count_clocks(wren_timing::address_to_read)) {
        return disk_result::no_index;
    }
    auto field =
        read_field(sync_end - wren_timing::address_to_read, wren::detail::data_field_bytes(format));
    if (!field) {
        return disk_result::no_data_mark;
    }
    buffer_bus.write_bytes(value(disk_register::buffer_address), &(*field)[1], format.sector_bytes);
    value(disk_register::syndrome) = crc_of(*field);
    return value(disk_register::syndrome) == 0 ? disk_result::done : disk_result::bad_data;
}

bytes wren_sequencer::data_field(bool from_buffer) {
    bytes field(1 + format_.sector_bytes, format_fill);
    field[0] = format_.sync_byte;
    if (from_buffer) {
        buffer_bus.read_bytes(value(disk_register::buffer_address), &field[1],
                              format_.sector_bytes);
    }
    append_big_endian(field, crc_of(field), 2);
    return field;
}

std::uint32_t wren_sequencer::test_check() {
    const bytes field = data_field(false);
    clock_.sleep(wren::detail::periods(8 * static_cast<double>(field.size())));
    return big_endian(&field[field.size() - 2], 2);
}

void wren_sequencer::begin_write(const bytes& content) {
    drive(wren_line::write_enable, wren_line::write_enable);
    channel_.write(wren::detail::to_cells(content));
}

disk_result wren_sequencer::end_write(bool complete) {
    drive(wren_line::write_enable, 0);
    channel_.send_clock(false);
    return complete ? disk_result::done : disk_result::no_index;
}

// §14.3.2
disk_result wren_sequencer::write_data() {
    bytes content = data_field(true);
    content.insert(content.begin(), area::splice + area::plo_sync, 0);
    content.resize(content.size() + area::pad);

    channel_.send_clock(true);
    if (!channel_.count_clocks(wren_timing::address_to_write)) {
        return end_write(false);
    }
    begin_write(content);
    return end_write(channel_.count_clocks(static_cast<unsigned>(8 * content.size())));
}

// §14.2
disk_result wren_sequencer::format_track() {
    // Longer than a revolution of the slowest spindle that a fault can make.
    constexpr duration longest_revolution = 19ms;
    const bytes data = has_option(disk_option::ids_only)
                           ? bytes{}
                           : data_field(has_option(disk_option::fill_from_buffer));
    std::vector<sector_fields> sectors;
    for (unsigned slot = 0; slot < format_.sectors; ++slot) {
        sector_id id = wanted_id();
        id.sector = value(disk_register::sector_order + slot);
        sectors.push_back({wren::detail::address_field(format_, id), data});
    }

    channel_.send_clock(true);
    if (!channel_.count_clocks(wren_timing::write_clock_lead) ||
        !await_index(now() + timing::two_revolutions)) {
        return end_write(false);
    }
    begin_write(wren::detail::track_content(format_, sectors));
    return end_write(await_index(now() + longest_revolution));
}

}  // namespace platter::controller::detail
