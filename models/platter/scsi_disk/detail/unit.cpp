#include <platter/scsi_disk/detail/unit.h>

namespace platter::scsi_disk::detail {

unit::unit(const drive_data& model, const drive_options& options, fault_injector& injector)
    : data(model),
      faults(injector),
      events("events",
             [this] {
                 channel.step();
                 settle_writes();
                 after_channel();
             }),
      modes(model, options.block_bytes, options.saved_pages),
      disk(model, modes.next_format(options.interleave), options),
      heads(model, options, modes),
      lock("spindle_lock", heads, modes, options.spindle_sync.get()),
      channel(model, disk, heads, modes, injector, events),
      termpwr("termpwr", model.supplies_termpwr() && options.termination_power),
      parse_time_(model.timing.decode, options.run, events.name(), "parse"),
      supplies_termpwr_(model.supplies_termpwr() && options.termination_power) {
    traced_termpwr.set(supplies_termpwr_ ? 1 : 0);
    modes.note_format(disk.layout());
    hosts.reset(!modes.vendor().no_unit_attention);
}

void unit::admit(const task_handle& arrival) {
    linking = false;
    arrival->status = refusal_of(*arrival);
    if (arrival->status) {
        return;
    }
    const bool allegiance =
        arrival->lun == 0 && std::exchange(hosts.of(arrival->initiator).allegiance, false);
    // An untagged REQUEST SENSE must never wait behind commands that are held for it.
    arrival->fetches_sense = arrival->cdb[0] == scsi::detail::request_sense_opcode &&
                             (allegiance || (had_tag_ && !arrival->is_tagged()));
    const bool first = arrival->tag_kind == scsi::detail::code::head_tag ||
                       arrival->continues_link || arrival->fetches_sense;
    queue_.insert(first ? queue_.begin() : queue_.end(), arrival);
    if (data.scsi2) {
        parse(*arrival);
        coalesce_reads();
    }
    note_depth();
}

void unit::note_depth() {
    led.set(queue_.empty() ? 0 : 1);
    led_n.write(queue_.empty());
    traced_depth.set(static_cast<std::uint32_t>(queue_.size()));
    announce();
}

task_handle unit::next_to_run() const {
    const auto found = std::find_if(queue_.begin(), queue_.end(),
                                    [](const task_handle& each) { return each->is_running(); });
    return found != queue_.end() ? *found : choose();
}

bool unit::waits_its_turn(const task& which) const {
    return !which.status && next_to_run().get() != &which;
}

void unit::cancel(task& which) {
    if (which.is_running() && !which.cancelled) {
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
    which.why = why;
    // Otherwise the sense is set as the status goes.
    if (which.lun == 0 && !(which.started && withholds_status(which))) {
        hosts.set_sense(which.initiator, why);
    }
}

void unit::remove(const task_handle& which) {
    cancel(*which);
    queue_.erase(std::remove(queue_.begin(), queue_.end(), which), queue_.end());
    if (queue_.empty()) {
        channel.read_on_to(std::nullopt);
    }
    note_depth();
}

void unit::abort(unsigned initiator, std::optional<unsigned> lun) {
    if (lun.value_or(0) == 0) {
        hosts.of(initiator).allegiance = false;
    }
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
    channel.clear();
    modes.restore_saved();
    hosts.reset(!modes.vendor().no_unit_attention);
    revision = saved_revision;
    parser_free_ = {};
    last_write.reset();
    linking = false;
    lock.review();
    note_depth();
}

void unit::set_powered(bool powered) {
    channel.divide(data.look_ahead_plan);
    had_tag_ = queuing_ = false;
    cached_writer.reset();
    hosts.forget_deferred();
    reset();
    heads.set_powered(powered);
    lock.review();
    termpwr.write(powered && supplies_termpwr_);
    traced_termpwr.set(powered && supplies_termpwr_ ? 1 : 0);
}

fault unit::past_cache(fault flaw) {
    return [this, flaw = std::move(flaw)](bool active) {
        flaw(active);
        if (active) {
            channel.invalidate();
        }
    };
}

}  // namespace platter::scsi_disk::detail
