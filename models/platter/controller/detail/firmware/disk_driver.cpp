#include <platter/controller/detail/firmware/disk_driver.h>

#include <utility>

namespace platter::controller::detail {

disk_driver::disk_driver(microprocessor& cpu, const host_driver& host, unsigned units,
                         unsigned sectors, unsigned sector_bytes, retry_plan retries)
    : cpu_(cpu),
      host_(host),
      cylinders_(units),
      sectors_(sectors),
      sector_bytes_(sector_bytes),
      retries_(retries),
      logs_(units) {}

void disk_driver::reset() {
    logs_.assign(logs_.size(), {});
    retry_.reset();
    deselect();
}

bool disk_driver::line_is_true(std::uint32_t line) {
    return (cpu_.disk_bus.read(disk_register::lines) & line) != 0;
}

void disk_driver::set_lines(std::uint32_t asserted) {
    lines_ = asserted;
    cpu_.disk_bus.write(disk_register::lines, lines_);
}

sense_code disk_driver::await_drive() {
    const bool in_time =
        cpu_.await([this] { return seek_complete() || failed(health()) || host_.reset_latched(); },
                   timing::seek_timeout);
    host_.poll_reset();
    if (!in_time) {
        cylinder().reset();
        return sense_code::no_seek_complete;
    }
    return health();
}

disk_result disk_driver::run_sequencer(disk_operation operation, std::uint32_t options) {
    const auto result = [this] {
        return static_cast<disk_result>(cpu_.disk_bus.read(disk_register::operation));
    };
    cpu_.disk_bus.write(disk_register::options, options);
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
    return failed(code) && code != sense_code::bad_block && !command_.retries_disabled();
}

sense_code disk_driver::with_retries(const std::function<sense_code()>& attempt) {
    sense_code code = attempt();
    bool saw_data_error = false;
    bool saw_other_error = false;
    bool recalibrated_apart = false;
    for (unsigned number = 0; worth_retrying(code);) {
        const bool apart = retries_.recalibrates_apart && needs_recalibration(code);
        if (apart ? std::exchange(recalibrated_apart, true) : number == retries_.count) {
            break;
        }
        if (!apart && needs_recalibration(code)) {
            if (number > retries_.recalibrate_at) {
                break;
            }
            number = retries_.recalibrate_at;
        }
        (code == sense_code::uncorrectable_data ? saw_data_error : saw_other_error) = true;
        host_.poll_reset();
        cpu_.state.set("RETRY");
        cpu_.spend(timing::sector_setup);
        retry_ = apart ? std::nullopt : std::optional(number++);
        code = apart || retry_ == retries_.recalibrate_at ? recalibrate() : sense_code::none;
        code = failed(code) ? code : attempt();
        retry_.reset();
    }

    // §8.3.4. A good ID that forbids the access is no error of the drive.
    error_log& counts = log(command_.lun());
    if (!failed(code) && saw_data_error) {
        error_log::count(counts.soft_ecc);
    }
    if (!failed(code) || (code == sense_code::uncorrectable_data && retries_.has_ecc)) {
        if (saw_other_error) {
            error_log::count(counts.recoverable);
        }
    } else if (code != sense_code::bad_block && code != sense_code::direct_access_to_alternate) {
        error_log::count(counts.non_recoverable);
    }
    return code;
}

}  // namespace platter::controller::detail
