#include <platter/controller/detail/endec.h>
#include <platter/controller/detail/firmware/disk_driver.h>

namespace platter::controller::detail {

void disk_driver::reset() {
    parameters = {};
    drives_ = {};
    deselect();
}

void disk_driver::select(const command_block& command) {
    command_ = command;
    lines_ = 1U << command.lun();
    cpu_.disk_bus.write(disk_register::lines, lines_);
    cpu_.spend(timing::drive_select);
}

void disk_driver::deselect() {
    lines_ = 0;
    cpu_.disk_bus.write(disk_register::lines, lines_);
}

bool disk_driver::line_is_true(std::uint32_t line) {
    return (cpu_.disk_bus.read(disk_register::lines) & line) != 0;
}

sense_code disk_driver::health() {
    if (!line_is_true(cable_line::ready)) {
        return sense_code::drive_not_ready;
    }
    return line_is_true(cable_line::write_fault) ? sense_code::drive_fault : sense_code::none;
}

bool disk_driver::seek_complete() {
    return line_is_true(cable_line::seek_complete);
}

sense_code disk_driver::await_drive() {
    const bool in_time =
        cpu_.await([this] { return seek_complete() || failed(health()) || host_.reset_latched(); },
                   timing::seek_timeout);
    host_.poll_reset();
    if (!in_time) {
        drives_[command_.lun()].cylinder.reset();
        return sense_code::no_seek_complete;
    }
    return health();
}

void disk_driver::step(unsigned count, bool inward, duration period) {
    cpu_.disk_bus.write(disk_register::step_count, count);
    cpu_.disk_bus.write(disk_register::step_period_us, period / 1us);
    run(disk_operation::step, inward ? disk_option::step_inward : 0);
}

sense_code disk_driver::recalibrate() {
    constexpr unsigned spare_steps = 200;
    std::optional<unsigned>& cylinder = drives_[command_.lun()].cylinder;
    cylinder.reset();
    cpu_.state.set("RECALIBRATE");
    sense_code code = await_drive();
    for (unsigned steps = 0; !failed(code); ++steps) {
        const bool last = steps == parameters.cylinders + spare_steps;
        if (last || line_is_true(cable_line::track0)) {
            code = await_drive();
            if (!failed(code) && line_is_true(cable_line::track0)) {
                cylinder = 0;
                break;
            }
            if (last || failed(code)) {
                return failed(code) ? code : sense_code::no_track0;
            }
        }
        step(1, false, timing::slow_step);
        host_.poll_reset();
        code = health();
    }
    return code;
}

sense_code disk_driver::start_seek(unsigned cylinder) {
    std::optional<unsigned>& current = drives_[command_.lun()].cylinder;
    if (const sense_code code = current ? await_drive() : recalibrate(); failed(code)) {
        return code;
    }
    if (cylinder != *current) {
        cpu_.state.set("SEEK");
        cpu_.spend(timing::seek_setup);
        const bool inward = cylinder > *current;
        unsigned left = inward ? cylinder - *current : *current - cylinder;
        // A slow seek goes step by step, so that a software reset need not wait seconds for it.
        const unsigned at_a_time = command_.step_period() == timing::slow_step ? 1 : left;
        for (; left > 0; left -= at_a_time) {
            step(at_a_time, inward, command_.step_period());
            host_.poll_reset();
        }
        current = cylinder;
        if (const sense_code code = health(); failed(code)) {
            current.reset();
            return code;
        }
    }
    return sense_code::none;
}

sense_code disk_driver::position(const media::track_address& track) {
    sense_code code = start_seek(track.cylinder);
    code = failed(code) ? code : await_drive();
    const bool reduce = track.cylinder >= parameters.reduce_write_current_cylinder;
    const std::uint32_t lines = 1U << command_.lun() | track.head << cable_line::head_shift |
                                (reduce ? cable_line::reduce_write_current : 0);
    if (!failed(code) && std::exchange(lines_, lines) != lines) {
        cpu_.disk_bus.write(disk_register::lines, lines_);
        cpu_.spend(timing::drive_select);
    }
    track_options_ =
        track.cylinder >= parameters.precompensation_cylinder ? disk_option::precompensate : 0;
    return code;
}

disk_result disk_driver::run(disk_operation operation, std::uint32_t options) {
    const auto result = [this] {
        return static_cast<disk_result>(cpu_.disk_bus.read(disk_register::operation));
    };
    cpu_.disk_bus.write(disk_register::options, options | track_options_);
    cpu_.disk_bus.write(disk_register::operation, operation);
    cpu_.await([&] { return result() != disk_result::busy; });
    return result();
}

void disk_driver::set_id(const sector_id& id) {
    cpu_.disk_bus.write(disk_register::cylinder, id.track.cylinder);
    cpu_.disk_bus.write(disk_register::head, id.track.head);
    cpu_.disk_bus.write(disk_register::track_flags, id.kind);
    cpu_.disk_bus.write(disk_register::sector, id.sector);
}

sector_id disk_driver::found_id() {
    local_bus& chip = cpu_.disk_bus;
    return {{chip.read(disk_register::cylinder), chip.read(disk_register::head)},
            static_cast<track_kind>(chip.read(disk_register::track_flags)),
            chip.read(disk_register::sector)};
}

sense_code disk_driver::judge(disk_result result) {
    if (const sense_code code = health(); failed(code)) {
        return code;
    }
    switch (result) {
        case disk_result::no_index: return sense_code::no_index;
        case disk_result::no_id_mark: return sense_code::id_mark_not_found;
        case disk_result::bad_id: return sense_code::id_crc_error;
        case disk_result::no_such_sector:
        case disk_result::no_data_mark: return sense_code::record_not_found;
        case disk_result::bad_data: return sense_code::uncorrectable_data;
        case disk_result::track_too_short: return sense_code::format_error;
        default: return sense_code::none;
    }
}

bool disk_driver::worth_retrying(sense_code code) const {
    return failed(code) && code != sense_code::bad_block && !command_.retries_disabled() &&
           !(code == sense_code::uncorrectable_data && command_.corrects_without_reread());
}

sense_code disk_driver::with_retries(const std::function<sense_code()>& attempt) {
    constexpr unsigned plain_retries = 3;
    sense_code code = attempt();
    bool saw_data_error = false;
    bool saw_other_error = false;
    for (unsigned retry = 0; retry <= plain_retries && worth_retrying(code); ++retry) {
        (code == sense_code::uncorrectable_data ? saw_data_error : saw_other_error) = true;
        // An alternate's IDs do not say where it lies, so only a new seek can rule out a wrong one.
        retry = code == sense_code::direct_access_to_alternate ? plain_retries : retry;
        host_.poll_reset();
        cpu_.state.set("RETRY");
        cpu_.spend(timing::sector_setup);
        code = retry == plain_retries ? recalibrate() : sense_code::none;
        code = failed(code) ? code : attempt();
    }

    // §8.3.4. A good ID that forbids the access is no error of the drive.
    error_log& counts = log(command_.lun());
    if (!failed(code) && saw_data_error) {
        error_log::count(counts.soft_ecc);
    }
    if (!failed(code) || code == sense_code::uncorrectable_data) {
        if (saw_other_error) {
            error_log::count(counts.recoverable);
        }
    } else if (code != sense_code::bad_block && code != sense_code::direct_access_to_alternate) {
        error_log::count(counts.non_recoverable);
    }
    return code;
}

}  // namespace platter::controller::detail
