#include <platter/controller/detail/sequencer.h>
#include <platter/controller/detail/timing.h>

namespace platter::controller::detail {

sequencer::sequencer(sc_core::sc_event& interrupt, line_set firmware_lines)
    : interrupt_(interrupt), firmware_lines_(firmware_lines) {
    serve_registers(
        registers, [this](std::uint32_t number) { return read(number); },
        [this](std::uint32_t number, std::uint32_t content) { write(number, content); });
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
        case disk_register::lines: return status();
        case disk_register::operation: return static_cast<std::uint32_t>(result_);
        default: return values_.at(number);
    }
}

void sequencer::write(std::uint32_t number, std::uint32_t content) {
    values_.at(number) = content;
    if (number == disk_register::lines) {
        drive(firmware_lines_, content);
    } else if (number == disk_register::operation) {
        result_ = disk_result::busy;
        start_.notify();
    }
}

void sequencer::drive(line_set mask, line_set asserted) {
    lines_ = (lines_ & ~mask) | (asserted & mask);
    drive_cable(lines_);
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
            return await_index(now() + timing::two_revolutions) ? disk_result::done
                                                                : disk_result::no_index;
        case disk_operation::read_id: return find_id(true);
        case disk_operation::format_track: return format_track();
        case disk_operation::test_ecc:
            values_[disk_register::syndrome] = test_check();
            return disk_result::done;
        case disk_operation::read_sector:
        case disk_operation::write_sector: break;
    }
    if (const disk_result found = find_id(false); found != disk_result::done) {
        return found;
    }
    return operation == disk_operation::read_sector ? read_data() : write_data();
}

void sequencer::send_steps(line_set direction_line, duration setup, line_set step_line,
                           duration width, duration period) {
    const line_set direction = has_option(disk_option::step_inward) ? direction_line : 0;
    if ((lines_ & direction_line) != direction) {
        drive(direction_line, direction);
        clock_.sleep(setup);
    }
    for (std::uint32_t left = values_[disk_register::step_count]; left > 0; --left) {
        drive(step_line, step_line);
        clock_.sleep(width);
        drive(step_line, 0);
        clock_.sleep(period - width);
    }
}

sector_id sequencer::wanted_id() const {
    return {{values_[disk_register::cylinder], values_[disk_register::head]},
            static_cast<track_kind>(values_[disk_register::track_flags]),
            values_[disk_register::sector]};
}

disk_result sequencer::find_id(bool any) {
    const sector_id wanted = wanted_id();
    const duration start = now();
    disk_result failure = disk_result::no_id_mark;
    while (const auto found = next_id(start + timing::two_revolutions)) {
        if (!found->id) {
            failure = disk_result::bad_id;
            if (any) {
                return failure;
            }
            continue;
        }
        const sector_id id = *found->id;
        const bool same_track = id.track == wanted.track && id.kind == wanted.kind;
        last_sector.set(id.sector);
        if (any || !same_track || id.sector == wanted.sector) {
            values_[disk_register::cylinder] = id.track.cylinder;
            values_[disk_register::head] = id.track.head;
            values_[disk_register::track_flags] = static_cast<std::uint32_t>(id.kind);
            values_[disk_register::sector] = id.sector;
            return any || same_track ? disk_result::done : disk_result::other_track;
        }
        failure = failure == disk_result::bad_id ? failure : disk_result::no_such_sector;
    }
    return index_seen_since(start) ? failure : disk_result::no_index;
}

}  // namespace platter::controller::detail
