#include <platter/scsi_disk/detail/unit.h>

namespace platter::scsi_disk::detail {

unit::unit(const drive_data& model, const drive_options& options, fault_injector& injector)
    : data(model),
      faults(injector),
      modes(model, options.block_bytes),
      disk(model, modes.next_format(), options),
      heads(model, options),
      channel("channel", model, disk, heads, modes, injector, changed) {
    modes.note_format(disk.layout());
}

bool unit::admit(const task_handle& arrival) {
    constexpr std::uint8_t reserve = 0x16;
    const bool has_one = std::any_of(queue_.begin(), queue_.end(), [&](const task_handle& each) {
        return each->initiator == arrival->initiator;
    });
    if (has_one || (!queue_.empty() && (!arrival->may_disconnect || arrival->cdb[0] == reserve))) {
        return false;
    }
    queue_.push_back(arrival);
    announce();
    return true;
}

task_handle unit::next_to_run() const {
    const auto found = std::find_if(queue_.begin(), queue_.end(),
                                    [](const task_handle& each) { return !each->status; });
    return found != queue_.end() ? *found : nullptr;
}

bool unit::waits_its_turn(const task& which) const {
    return !which.status && next_to_run().get() != &which;
}

void unit::cancel(task& which) {
    if (which.started && !which.status && !which.cancelled) {
        channel.stop();
    }
    which.cancelled = true;
    which.uses_channel = false;
    which.parameters.clear();
    announce();
}

void unit::end_with(task& which, const sense& why) {
    cancel(which);
    which.status = status::check_condition;
    if (which.lun == 0) {
        hosts.set_sense(which.initiator, why);
    }
}

void unit::remove(const task_handle& which) {
    cancel(*which);
    queue_.erase(std::remove(queue_.begin(), queue_.end(), which), queue_.end());
}

void unit::abort(unsigned initiator, std::optional<unsigned> lun) {
    for (const task_handle& each : std::deque(queue_)) {
        if (each->initiator == initiator && each->lun == lun.value_or(each->lun)) {
            remove(each);
        }
    }
}

void unit::reset() {
    for (const task_handle& each : std::exchange(queue_, {})) {
        cancel(*each);
    }
    channel.stop();
    modes.restore_saved();
    hosts.reset();
}

}  // namespace platter::scsi_disk::detail
