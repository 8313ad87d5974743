#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/unit.h>

// Which commands a drive takes and in what order: CDC 77738386 §13.1.4, and Conner 501-072
// chapter 3, Tagged Command Queuing.
namespace platter::scsi_disk::detail {
namespace {

using access = task::access;

/// Nothing passes it, and it passes nothing.
bool is_barrier(const task& which) {
    return which.use == access::none || which.continues_link ||
           (which.is_tagged() && which.tag_kind != scsi::detail::code::simple_tag);
}

bool must_keep_order(const task& a, const task& b) {
    return (a.use == access::write || b.use == access::write) && a.blocks.overlaps(b.blocks);
}

template <class Match>
task_handle first_of(const std::vector<task_handle>& tasks, Match match) {
    const auto found = std::find_if(tasks.begin(), tasks.end(),
                                    [&](const task_handle& each) { return match(*each); });
    return found != tasks.end() ? *found : nullptr;
}

}  // namespace

std::optional<std::uint8_t> unit::refusal_of(task& arrival) {
    constexpr std::uint8_t reserve = 0x16;
    const bool asks_sense = arrival.cdb[0] == scsi::detail::request_sense_opcode;
    const bool allegiance = hosts.of(arrival.initiator).allegiance;
    const bool overlaps = std::any_of(queue_.begin(), queue_.end(), [&](const task_handle& each) {
        if (each->initiator != arrival.initiator || !data.scsi2) {
            return each->initiator == arrival.initiator;
        }
        return each->lun == arrival.lun &&
               (each->is_tagged()
                    ? (arrival.is_tagged() ? each->tag == arrival.tag : !allegiance && !asks_sense)
                    : !arrival.is_tagged());
    });
    if (overlaps && data.scsi2) {
        abort(arrival.initiator, std::nullopt);
        end_with(arrival, cause::overlapped_commands);
        return status::check_condition;
    }
    // Commands that are held for this sense do not need the bus.
    const bool can_pass = allegiance && asks_sense && !is_paused() &&
                          std::none_of(queue_.begin(), queue_.end(),
                                       [](const task_handle& each) { return each->is_running(); });
    if (overlaps ||
        (!arrival.may_disconnect && ((!queue_.empty() && !can_pass) || arrival.is_tagged())) ||
        (!data.scsi2 && !queue_.empty() && arrival.cdb[0] == reserve)) {
        return status::busy;
    }
    if (data.scsi2 && queue_.size() >= data.queue_depth && !(asks_sense && !arrival.is_tagged())) {
        return arrival.is_tagged() ? status::queue_full : status::busy;
    }
    return std::nullopt;
}

// The interface processor does this while the other one seeks and transfers.
void unit::parse(task& arrival) {
    had_tag_ = had_tag_ || arrival.is_tagged();
    const bytes& cdb = arrival.cdb;
    switch (cdb[0]) {
        case 0x08:
        case 0x28: arrival.use = access::read; break;
        case 0x0a:
        case 0x2a:
        case 0x2e: arrival.use = access::write; break;
        case 0x0b:
        case 0x2b:
        case 0x2f: arrival.use = access::other; break;
        default: break;
    }
    if (arrival.use != access::none) {
        arrival.blocks = cdb.size() == 6
                             ? extent{big_endian(&cdb[1], 3) & 0x1f'ffff, (cdb[4] + 255U) % 256 + 1}
                             : extent{big_endian(&cdb[2], 4), big_endian(&cdb[7], 2)};
    }
    arrival.disconnects_first =
        arrival.use == access::write && !queuing_ && !modes.vendor().no_automatic_disconnect;
    // Times that were measured from outside count from the selection.
    const duration from =
        std::max(parser_free_, data.overheads ? arrival.selected_at : clock_.now());
    parser_free_ = arrival.parsed_at = from + overhead_of(arrival);
    if (arrival.is_scattered) {
        arrival.data_due = from + data.overheads->scattered_write->data_after;
    }
}

duration unit::overhead_of(task& arrival) {
    if (!data.overheads || (arrival.use != access::read && arrival.use != access::write)) {
        return parse_time_.next();
    }
    const measured_overheads& times = *data.overheads;
    const bool writes = arrival.use == access::write;
    const auto before = std::exchange(arrived_write_end_,
                                      writes ? std::optional(arrival.blocks.end()) : std::nullopt);
    if (writes && times.scattered_write && before && before != arrival.blocks.lba) {
        arrival.is_scattered = arrival.disconnects_first = true;
        return times.scattered_write->overhead;
    }
    const overhead_pair& read =
        channel.holds(arrival.blocks.lba) ? times.read_hit : times.read_miss;
    return (writes ? times.write : read).after(before.has_value());
}

// Contingent allegiance keeps the sense for the initiator, by holding back its tagged commands.
bool unit::is_held(const task& which) const {
    return which.is_tagged() && !which.fetches_sense &&
           (hosts.of(which.initiator).allegiance ||
            std::any_of(queue_.begin(), queue_.end(), [&](const task_handle& each) {
                return each->why && each->lun == 0 && each->initiator == which.initiator;
            }));
}

bool unit::keeps_sense(unsigned initiator) const {
    return data.scsi2 && (hosts.of(initiator).allegiance ||
                          std::any_of(queue_.begin(), queue_.end(), [&](const task_handle& each) {
                              return each->initiator == initiator && each->fetches_sense &&
                                     !each->status;
                          }));
}

bool unit::withholds_status(const task& which) const {
    return which.why && which.is_tagged() && !which.fetches_sense && keeps_sense(which.initiator);
}

// A chain of linked commands runs with no other between them.
bool unit::is_paused() const {
    return linking || std::any_of(queue_.begin(), queue_.end(), [this](const task_handle& each) {
               return each->status &&
                      ((must_load_queuing_code(*each) && !withholds_status(*each)) ||
                       (each->status == status::good && each->is_linked()));
           });
}

std::vector<task_handle> unit::eligible() const {
    std::vector<task_handle> waiting;
    std::vector<task_handle> free;
    if (is_paused()) {
        return free;
    }
    for (const task_handle& each : queue_) {
        if (each->started || each->status) {
            continue;
        }
        const bool barrier = !queuing_ || is_barrier(*each);
        const bool blocked =
            barrier ? !waiting.empty() : first_of(waiting, [&](const task& earlier) {
                                             return must_keep_order(earlier, *each);
                                         }) != nullptr;
        if (!blocked && !is_held(*each)) {
            free.push_back(each);
        }
        if (barrier) {
            break;
        }
        waiting.push_back(each);
    }
    return free;
}

task_handle unit::choose() const {
    if (queue_.size() < 2) {
        const bool ready = !queue_.empty() && !queue_[0]->started && !queue_[0]->status &&
                           !linking && !is_held(*queue_[0]);
        return ready ? queue_[0] : nullptr;
    }
    std::vector<task_handle> free = eligible();
    if (free.size() < 2) {
        return free.empty() ? nullptr : free.front();
    }
    if (auto sequel =
            first_of(free, [&](const task& each) { return each.blocks.lba == last_end_; })) {
        return sequel;
    }
    if (auto here = first_of(free, [](const task& each) { return each.at_sweep; })) {
        return here;
    }
    std::stable_sort(free.begin(), free.end(), [](const task_handle& a, const task_handle& b) {
        return a->blocks.lba < b->blocks.lba;
    });
    const task_handle ahead =
        first_of(free, [&](const task& each) { return each.blocks.lba > sweep_at_; });
    auto behind = std::find_if(free.rbegin(), free.rend(), [&](const task_handle& each) {
        return each->blocks.lba < sweep_at_;
    });
    if (behind == free.rend() || (inward_ && ahead)) {
        return ahead ? ahead : free.front();
    }
    // On the way out, a run of sequential commands is still taken from its start.
    while (behind + 1 != free.rend() && behind[1]->blocks.end() == (*behind)->blocks.lba) {
        ++behind;
    }
    return *behind;
}

void unit::begin(task& which) {
    which.started = true;
    if (which.use == access::none) {
        return;
    }
    if (which.blocks.lba != sweep_at_ && (which.blocks.lba != last_end_ || inward_)) {
        inward_ = which.blocks.lba > sweep_at_;
        sweep_at_ = which.blocks.lba;
        for (const task_handle& each : queue_) {
            each->at_sweep = each->blocks.lba == sweep_at_;
        }
    }
    last_end_ = which.blocks.end();
}

bool unit::has_sequel(const task& which) const {
    const task_handle next = queuing_ ? choose() : nullptr;
    return next && next->use == access::write && next->blocks.lba == which.blocks.end();
}

void unit::coalesce_reads() {
    const task_handle running = queuing_ ? next_to_run() : nullptr;
    if (!running || !running->uses_channel || running->use != access::read) {
        return;
    }
    const std::vector<task_handle> free = eligible();
    std::uint64_t end = running->blocks.end();
    std::size_t joined = 0;
    while (const task_handle next = first_of(free, [&](const task& each) {
               return each.use == access::read && each.blocks.lba == end && each.blocks.count > 0 &&
                      each.blocks.end() <= disk.layout().blocks();
           })) {
        end = next->blocks.end();
        ++joined;
    }
    const bool others_wait = std::any_of(queue_.begin(), queue_.end(),
                                         [](const task_handle& each) { return !each->started; });
    channel.read_on_to(joined > 0 || others_wait ? std::optional(static_cast<std::uint32_t>(end))
                                                 : std::nullopt);
}

void unit::settle_writes() {
    if (!queuing_ && !cached_writer) {
        return;
    }
    std::optional<sense> error = channel.take_broken_promise();
    if (error && cached_writer) {
        error->deferred = true;
        hosts.defer(*cached_writer, *error);
        return;
    }
    for (const task_handle& each : queue_) {
        if (!each->parked || each->status) {
            continue;
        }
        const bool written = channel.position() >= each->blocks.end();
        const bool struck =
            error && each->blocks.end() > error->lba &&
            (error->lba >= each->blocks.lba || (!error->is_recovered() && !channel.owes_blocks()));
        if (struck) {
            each->trouble = error;
        }
        // A recovered error is no cause to end before the rest is on the medium.
        if (each->trouble && (written || !each->trouble->is_recovered())) {
            end_with(*each, *each->trouble);
        } else if (written) {
            each->status = status::good;
            announce();
        }
    }
}

void unit::note_completion(const task& which) {
    if (!data.scsi2 || !which.why || which.lun != 0) {
        return;
    }
    hosts.set_sense(which.initiator, *which.why);
    if (modes.error_clears_queue()) {
        clear_queue(which.initiator);
    }
    hosts.of(which.initiator).allegiance = true;
}

void unit::clear_queue(unsigned initiator) {
    hosts.of(initiator).allegiance = false;
    for (const task_handle& each : std::deque(queue_)) {
        if (each->initiator != initiator) {
            hosts.raise_attention(each->initiator, cause::commands_cleared);
        }
        remove(each);
    }
}

bool unit::must_load_queuing_code(const task& which) const {
    return !queuing_ && which.is_tagged() && which.started && heads.ready_at() <= clock_.now();
}

void unit::note_queuing_code() {
    queuing_ = true;
    channel.divide(data.queuing_plan);
}

}  // namespace platter::scsi_disk::detail
