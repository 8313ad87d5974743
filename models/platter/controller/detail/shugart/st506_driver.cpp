#include <platter/controller/detail/shugart/endec.h>
#include <platter/controller/detail/shugart/st506_driver.h>

namespace platter::controller::detail {

void st506_driver::reset() {
    parameters = {};
    cylinders_.assign(units(), std::nullopt);
    disk_driver::reset();
}

void st506_driver::select() {
    set_lines(1U << command_.lun());
    cpu_.spend(timing::drive_select);
}

sense_code st506_driver::health() {
    if (!line_is_true(cable_line::ready)) {
        return sense_code::drive_not_ready;
    }
    return line_is_true(cable_line::write_fault) ? sense_code::drive_fault : sense_code::none;
}

bool st506_driver::seek_complete() {
    return line_is_true(cable_line::seek_complete);
}

void st506_driver::step(unsigned count, bool inward, duration period) {
    cpu_.disk_bus.write(disk_register::step_count, count);
    cpu_.disk_bus.write(disk_register::step_period_us, period / 1us);
    run(disk_operation::step, inward ? disk_option::step_inward : 0);
}

sense_code st506_driver::recalibrate() {
    constexpr unsigned spare_steps = 200;
    cylinder().reset();
    cpu_.state.set("RECALIBRATE");
    sense_code code = await_drive();
    for (unsigned steps = 0; !failed(code); ++steps) {
        const bool last = steps == parameters.cylinders + spare_steps;
        if (last || line_is_true(cable_line::track0)) {
            code = await_drive();
            if (!failed(code) && line_is_true(cable_line::track0)) {
                cylinder() = 0;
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

sense_code st506_driver::start_seek(unsigned target) {
    std::optional<unsigned>& current = cylinder();
    if (const sense_code code = current ? await_drive() : recalibrate(); failed(code)) {
        return code;
    }
    if (target != *current) {
        cpu_.state.set("SEEK");
        cpu_.spend(timing::seek_setup);
        const bool inward = target > *current;
        unsigned left = inward ? target - *current : *current - target;
        // A slow seek goes step by step, so that a software reset need not wait seconds for it.
        const unsigned at_a_time = overlaps_seeks() ? left : 1;
        for (; left > 0; left -= at_a_time) {
            step(at_a_time, inward, command_.step_period());
            host_.poll_reset();
        }
        current = target;
        if (const sense_code code = health(); failed(code)) {
            current.reset();
            return code;
        }
    }
    return sense_code::none;
}

sense_code st506_driver::position(const media::track_address& track) {
    sense_code code = start_seek(track.cylinder);
    code = failed(code) ? code : await_drive();
    const bool reduce = track.cylinder >= parameters.reduce_write_current_cylinder;
    const std::uint32_t wanted = 1U << command_.lun() | track.head << cable_line::head_shift |
                                 (reduce ? cable_line::reduce_write_current : 0);
    if (!failed(code) && lines() != wanted) {
        set_lines(wanted);
        cpu_.spend(timing::drive_select);
    }
    track_options_ =
        track.cylinder >= parameters.precompensation_cylinder ? disk_option::precompensate : 0;
    return code;
}

bool st506_driver::worth_retrying(sense_code code) const {
    return disk_driver::worth_retrying(code) &&
           !(code == sense_code::uncorrectable_data && command_.corrects_without_reread());
}

}  // namespace platter::controller::detail
