#include <platter/controller/detail/timing.h>
#include <platter/controller/detail/wren/nrz_channel.h>
#include <platter/controller/detail/wren/timing.h>
#include <platter/controller/detail/wren/wren_driver.h>
#include <platter/scsi/protocol.h>

namespace platter::controller::detail {
namespace {

/// The line that gives an offset its direction, and the line that is true during the read.
struct read_setting {
    line_set offset = 0;
    line_set strobe = 0;
};

constexpr line_set early_or_plus = wren_line::early_plus;
constexpr line_set late_or_minus = wren_line::late_minus;

/// One set of CDC 77711078 §6.1.1. By §13.1.5, plain rereads come before any offset.
constexpr std::array<read_setting, 10> retry_set{{
    {0, 0},
    {0, 0},
    {0, early_or_plus},
    {0, late_or_minus},
    {early_or_plus, 0},
    {late_or_minus, 0},
    {early_or_plus, early_or_plus},
    {late_or_minus, late_or_minus},
    {early_or_plus, late_or_minus},
    {late_or_minus, early_or_plus},
}};

}  // namespace

wren_driver::wren_driver(microprocessor& cpu, const host_driver& host,
                         const wren::sector_format& format,
                         const std::array<wren::geometry, 3>& drives)
    : disk_driver(cpu, host, wren::max_drives, format.sectors, format.sector_bytes,
                  {2 * retry_set.size(), retry_set.size(), true, false}),
      drives_(drives) {
    // §3.0: a drive loads its heads on track 0. A reset of the bus does not move them.
    cylinders_.assign(units(), 0);
}

// §13.1.1: a drive that has not come up is left alone, and so is not ready.
void wren_driver::select() {
    const unsigned lun = command_.lun();
    const bool up = unit_flag(units_up_shift);
    // An overlapped seek may have ended, or failed to, since the last command.
    seeking_[lun] = seeking_[lun] && up && !unit_flag(units_arrived_shift) &&
                    cpu_.now() - seek_sent_[lun] < timing::seek_timeout;
    set_lines(up ? 1U << lun : 0);
    cpu_.spend(timing::drive_select);
}

bool wren_driver::seek_complete() {
    const bool ready = line_is_true(wren_line::ready);
    seeking_[command_.lun()] &= !ready;
    return ready;
}

sense_code wren_driver::health() {
    if (!seek_complete() && !seeking_[command_.lun()]) {
        cylinder().reset();
        return sense_code::drive_not_ready;
    }
    // The return to zero that is to clear a fault must be allowed to end.
    const bool faulty = !seeking_[command_.lun()] && line_is_true(wren_line::write_fault);
    return faulty ? sense_code::drive_fault : sense_code::none;
}

void wren_driver::move_heads(std::uint32_t options) {
    run(disk_operation::step, options);
    cpu_.spend(wren_timing::ready_drop);
    seeking_[command_.lun()] = true;
    seek_sent_[command_.lun()] = cpu_.now();
    place_checked_ = options == disk_option::return_to_zero;
}

// §13.1.6
sense_code wren_driver::recalibrate() {
    seeking_[command_.lun()] &= unit_flag(units_up_shift);
    if (health() == sense_code::drive_not_ready) {
        return sense_code::drive_not_ready;
    }
    cpu_.state.set("RECALIBRATE");
    move_heads(disk_option::return_to_zero);
    cylinder() = 0;
    return await_drive();
}

// §13.1.2
sense_code wren_driver::start_seek(unsigned target) {
    if (const sense_code code = cylinder() ? await_drive() : recalibrate(); failed(code)) {
        return code;
    }
    if (const unsigned current = cylinder().value_or(0); target != current) {
        cpu_.state.set("SEEK");
        cpu_.spend(timing::seek_setup);
        cpu_.disk_bus.write(disk_register::step_count,
                            std::max(target, current) - std::min(target, current));
        move_heads(target > current ? disk_option::step_inward : 0);
        cylinder() = target;
    }
    return sense_code::none;
}

sense_code wren_driver::position(const media::track_address& track) {
    sense_code code = start_seek(track.cylinder);
    code = failed(code) ? code : await_drive();
    if (!failed(code)) {
        select_head(track.head);
    }
    return code;
}

void wren_driver::select_head(unsigned head) {
    const line_set wanted = (lines() & wren_line::select) | head << wren_line::head_shift;
    if (lines() != wanted) {
        set_lines(wanted);
        cpu_.spend(wren_timing::head_switch);
    }
}

// Head 0 comes first, since the log's ID is there even on a blank medium.
std::optional<unsigned> wren_driver::read_cylinder(unsigned head) {
    bool blank = false;
    for (unsigned tried = 0; tried < geometry().heads; ++tried) {
        if (blank && tried != head) {
            continue;
        }
        select_head(tried);
        disk_result result = disk_result::bad_id;
        for (unsigned id = 0; id < sectors() && result == disk_result::bad_id; ++id) {
            result = run(disk_operation::read_id);
        }
        blank = result != disk_result::done;
        if (const sector_id found = found_id();
            !blank && (found.kind == track_kind::good || found.kind == track_kind::bad)) {
            return found.track.cylinder;
        }
    }
    return std::nullopt;
}

// The note of §13.1.2: it is the controller that must verify a seek.
sense_code wren_driver::position_to_format(const media::track_address& track) {
    if (const sense_code code = position(track); failed(code) || place_checked_) {
        return code;
    }
    cpu_.state.set("VERIFY SEEK");
    const std::pair seen{track.cylinder, read_cylinder(track.head).value_or(track.cylinder)};
    // IDs that two seeks find alike are themselves wrong, and Format Unit must be able to mend
    // them.
    const bool mislabelled = std::exchange(mismatch_, seen) == seen &&
                             command_.opcode() == scsi::opcode::format_unit &&
                             seen.second != geometry().log_cylinder();
    if (seen.second != track.cylinder && !mislabelled) {
        return sense_code::seek_error;
    }
    mismatch_.reset();
    place_checked_ = true;
    return position(track);
}

// Figures 20a to 20c. The heads leave the track's centre only for the read itself, so that no seek
// and no write can meet an offset.
disk_result wren_driver::run_sequencer(disk_operation operation, std::uint32_t options) {
    const std::optional<unsigned> number = retry();
    if (!number || operation != disk_operation::read_sector) {
        return disk_driver::run_sequencer(operation, options);
    }
    const read_setting& setting = retry_set[*number % retry_set.size()];
    const line_set offset = setting.offset;
    const line_set centred = lines();
    const auto hold = [&](line_set asserted, duration time) {
        set_lines(centred | asserted);
        cpu_.spend(offset != 0 ? time : 0ns);
    };
    if (offset != 0) {
        hold(offset, wren_timing::offset_setup);
        hold(offset | wren_line::offset_strobe, wren_timing::offset_setup);
    }
    hold(setting.strobe | (offset != 0 ? wren_line::offset_strobe : 0), wren_timing::offset_settle);
    const disk_result result = disk_driver::run_sequencer(operation, options);
    hold(0, wren_timing::offset_settle);
    return result;
}

// Rereads are for read errors. Any other gets one return to zero, which clears a write fault too.
bool wren_driver::needs_recalibration(sense_code code) const {
    return code != sense_code::id_crc_error && code != sense_code::uncorrectable_data &&
           code != sense_code::id_mark_not_found && code != sense_code::record_not_found;
}

}  // namespace platter::controller::detail
