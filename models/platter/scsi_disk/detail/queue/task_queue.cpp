#include <platter/scsi_disk/detail/queue/task_queue.h>

// How commands enter and leave the queue. task_order.cpp chooses which runs next.
namespace platter::scsi_disk::detail {

task_queue::task_queue(unit& parts, const conditions& run)
    : unit_(parts),
      parser_(parts.data, parts.channel,
              ranged_delay(parts.data.timing.decode, run, parts.events.name(), "parse")) {
    parts.events.add_work([this] { settle_writes(); });
}

std::optional<std::uint8_t> task_queue::refusal_of(task& arrival) {
    if (!unit_.data.firmware.queues_commands) {
        const bool busy =
            any([&](const task& each) { return each.initiator == arrival.initiator; }) ||
            (!tasks_.empty() && (!arrival.may_disconnect() || arrival.cdb[0] == opcode::reserve));
        return busy ? std::optional(status::busy) : std::nullopt;
    }
    const bool asks_sense = arrival.cdb[0] == opcode::request_sense;
    const bool allegiance = unit_.hosts.has_allegiance(arrival.initiator);
    if (any([&](const task& each) {
            return each.names_same_process(arrival) ||
                   (each.initiator == arrival.initiator && each.lun == arrival.lun &&
                    each.is_tagged() && !arrival.is_tagged() && !allegiance && !asks_sense);
        })) {
        abort(arrival.initiator, std::nullopt);
        end_with(arrival, sense::overlapped_commands);
        return status::check_condition;
    }
    // Commands that are held for this sense do not need the bus.
    const bool can_pass = allegiance && asks_sense && !is_paused() &&
                          !any([](const task& each) { return each.is_running(); });
    if (!arrival.may_disconnect() && ((!tasks_.empty() && !can_pass) || arrival.is_tagged())) {
        return status::busy;
    }
    if (tasks_.size() >= unit_.data.queue_depth && !(asks_sense && !arrival.is_tagged())) {
        return arrival.is_tagged() ? status::queue_full : status::busy;
    }
    return std::nullopt;
}

void task_queue::admit(const task_handle& arrival) {
    linking_ = false;
    arrival->status = refusal_of(*arrival);
    if (arrival->status) {
        return;
    }
    const bool allegiance = arrival->lun == 0 && unit_.hosts.end_allegiance(arrival->initiator);
    // An untagged REQUEST SENSE must never wait behind commands that are held for it.
    if (arrival->cdb[0] == opcode::request_sense &&
        (allegiance || (has_had_tag() && !arrival->is_tagged()))) {
        arrival->role = task::purpose::fetches_sense;
    }
    const bool first = arrival->has_tag(scsi::message::head_tag) ||
                       arrival->came_by == task::origin::link || arrival->fetches_sense();
    arrival->arrival = arrivals_++;
    tasks_.insert(first ? tasks_.begin() : tasks_.end(), arrival);
    if (unit_.data.firmware.parses_ahead) {
        if (arrival->is_tagged() && !has_had_tag()) {
            code_ = microcode::queuing_due;
        }
        parser_.parse(*arrival);
        arrival->set_disconnects_first(arrival->scattered_data_due ||
                                       (arrival->use == task::access::write && !is_queuing() &&
                                        !unit_.modes.vendor().no_automatic_disconnect));
        coalesce_reads();
    }
    unit_.show_depth(tasks_.size());
}

void task_queue::cancel(task& which) {
    if (which.is_running()) {
        unit_.channel.stop();
    }
    which.state.cancel();
    which.path = task::data_path::buffer;
    which.buffer.clear();
    unit_.announce();
}

void task_queue::end_with(task& which, const sense_data& why) {
    cancel(which);
    which.status = status::check_condition;
    which.why = why;
    // Otherwise the sense is set as the status goes.
    if (which.lun == 0 && !(which.state.has_started() && withholds_status(which))) {
        unit_.hosts.set_sense(which.initiator, why);
    }
}

void task_queue::complete(const task_handle& which, bool links) {
    linking_ = links;
    remove(which);
    if (!unit_.data.firmware.queues_commands || !which->why || which->lun != 0) {
        return;
    }
    unit_.hosts.set_sense(which->initiator, *which->why);
    if (unit_.modes.error_clears_queue()) {
        clear(which->initiator);
    }
    unit_.hosts.begin_allegiance(which->initiator);
}

void task_queue::end_chain() {
    linking_ = false;
    unit_.announce();
}

void task_queue::remove(const task_handle& which) {
    cancel(*which);
    tasks_.erase(std::remove(tasks_.begin(), tasks_.end(), which), tasks_.end());
    if (tasks_.empty()) {
        unit_.channel.read_on_to(std::nullopt);
    }
    unit_.show_depth(tasks_.size());
}

void task_queue::abort(unsigned initiator, std::optional<unsigned> lun) {
    if (lun.value_or(0) == 0) {
        unit_.hosts.end_allegiance(initiator);
    }
    for (const task_handle& each : std::deque(tasks_)) {
        if (each->initiator == initiator && each->lun == lun.value_or(each->lun)) {
            remove(each);
        }
    }
}

void task_queue::abort_tag(const scsi::detail::nexus& which) {
    for (const task_handle& each : std::deque(tasks_)) {
        if (each->names_same_process(which)) {
            remove(each);
        }
    }
}

void task_queue::clear(unsigned initiator) {
    unit_.hosts.end_allegiance(initiator);
    for (const task_handle& each : std::deque(tasks_)) {
        if (each->initiator != initiator) {
            unit_.hosts.raise_attention(each->initiator, sense::commands_cleared);
        }
        remove(each);
    }
}

void task_queue::reset() {
    for (const task_handle& each : std::exchange(tasks_, {})) {
        cancel(*each);
    }
    parser_.reset();
    linking_ = false;
    unit_.reset();
}

bool task_queue::keeps_sense(unsigned initiator) const {
    return unit_.hosts.has_allegiance(initiator) || any([&](const task& each) {
               return each.initiator == initiator && each.fetches_sense() && !each.status;
           });
}

bool task_queue::withholds_status(const task& which) const {
    return which.why && which.is_tagged() && !which.fetches_sense() && keeps_sense(which.initiator);
}

bool task_queue::must_load_queuing_code(const task& which) const {
    return !is_queuing() && which.is_tagged() && which.state.has_started() &&
           unit_.heads.ready_at() <= clock_.now();
}

void task_queue::note_queuing_code() {
    code_ = microcode::queuing;
    unit_.channel.divide(unit_.data.queuing_plan);
}

void task_queue::settle_writes() {
    if (!is_queuing() && !unit_.cached_writer) {
        return;
    }
    media_channel& channel = unit_.channel;
    std::optional<sense_data> error = channel.take_broken_promise();
    if (error && unit_.cached_writer) {
        error->deferred = true;
        unit_.hosts.defer(*unit_.cached_writer, *error);
        return;
    }
    const auto is_recovered = [](const sense_data& why) {
        return why.key == sense_key::recovered_error;
    };
    for (const task_handle& each : tasks_) {
        if (!each->state.is_parked() || each->status) {
            continue;
        }
        const bool written = channel.position() >= each->blocks.end();
        const bool struck = error && each->blocks.end() > error->information &&
                            (error->information >= each->blocks.lba ||
                             (!is_recovered(*error) && !channel.owes_blocks()));
        if (struck) {
            each->trouble = error;
        }
        // A recovered error is no cause to end before the rest is on the medium.
        if (each->trouble && (written || !is_recovered(*each->trouble))) {
            end_with(*each, *each->trouble);
        } else if (written) {
            each->status = status::good;
            unit_.announce();
        }
    }
}

}  // namespace platter::scsi_disk::detail
