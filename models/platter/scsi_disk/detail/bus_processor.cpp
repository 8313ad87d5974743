#include <platter/scsi_disk/detail/bus_processor.h>

namespace platter::scsi_disk::detail {

namespace code = scsi::detail::code;

bus_processor::bus_processor(const sc_core::sc_module_name& /*name*/, unit& parts,
                             scsi::connector& plug, const drive_options& options)
    : unit_(parts), link_(parts, plug, options) {
    const bus_timing& timing = parts.data.timing;
    const auto draw = [&](const time_range& range, std::string_view purpose) {
        return ranged_delay(range, options.run, name(), purpose).next();
    };
    const auto pace = [&](const time_range& setup, std::string_view purpose) {
        return target_pace{draw(setup, purpose), draw(timing.req_release, "req_release"),
                           timing.byte_period, 0, true};
    };
    command_pace_ = pace(timing.command_byte, "command_byte");
    parameter_pace_ = pace(timing.parameter_byte, "parameter_byte");
    media_pace_ = pace(timing.media_byte, "media_byte");
    run_ = options.run;
    SC_HAS_PROCESS(bus_processor);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
}

void bus_processor::think(time_range bus_timing::*step) {
    const time_range& range = unit_.data.timing.*step;
    auto found = std::find_if(delays_.begin(), delays_.end(),
                              [&](const auto& each) { return each.first == &range; });
    if (found == delays_.end()) {
        found = delays_.emplace(found, &range,
                                ranged_delay(range, run_, name(), std::to_string(delays_.size())));
    }
    link_.pause(found->second.next());
}

bool bus_processor::transfer(phase kind, std::uint8_t* data, std::size_t size,
                             const target_pace& pace) {
    connection_.last = kind;
    return link_.transfer(kind, data, size, pace);
}

void bus_processor::run() {
    for (;;) {
        connection_ = {};
        link_.resume();
        try {
            link_.await(never, [this] { return link_.selected() || next_to_reconnect(); });
            if (link_.selected()) {
                serve(&bus_processor::take_command);
            } else {
                reconnect(next_to_reconnect());
            }
        } catch (const bus_was_reset&) {
            // The unit has been cleared already.
        }
    }
}

bool bus_processor::has_data(const task& which) const {
    return which.uses_channel ? unit_.channel.ready() > 0 : which.moved < which.parameters.size();
}

task_handle bus_processor::next_to_reconnect() const {
    for (const task_handle& each : unit_.queue()) {
        if (each->status
                ? !unit_.withholds_status(*each)
                : (each->uses_channel ? unit_.channel.worth_reconnecting() : has_data(*each))) {
            return each;
        }
    }
    return nullptr;
}

// CDC 77738386 §12.1.4
void bus_processor::reconnect(const task_handle& which) {
    unit_.events.stand_aside();
    const auto outcome = link_.port().reselect(which->initiator);
    if (outcome == target_port::reselection::connected) {
        connection_.initiator = which->initiator;
        connection_.talks = connection_.may_disconnect = true;
        connection_.current = which;
        which->disconnects_first = false;
        connection_.tag_kind = which->tag_kind;
        connection_.tag = which->tag;
        serve(&bus_processor::identify);
    } else if (outcome == target_port::reselection::timed_out) {
        unit_.end_with(*which, cause::reselection_failed);
        unit_.remove(which);
    } else {
        link_.await(never, [this] { return link_.selected(); });
    }
}

void bus_processor::serve(void (bus_processor::*opening)()) {
    constexpr unsigned most_failures = 3;
    try {
        for (unsigned failures = 0;; ++failures) {
            try {
                if (failures == 0) {
                    (this->*opening)();
                }
                carry_on();
                break;
            } catch (const command_failed& failure) {
                // No status can be sent before a reselection's IDENTIFY.
                if (failures == most_failures ||
                    (opening == &bus_processor::identify && !connection_.lun)) {
                    throw connection_dropped{failure.why};
                }
                connection_.error_reported = false;
                connection_.message_depth = 0;
                unit_.end_with(own_task(), failure.why);
            }
        }
    } catch (const connection_dropped& dropped) {
        if (const task_handle& cut = connection_.current;
            cut && cut->why && cut->why->is_attention()) {
            unit_.hosts.repeat_attention(cut->initiator);
        }
        if (dropped.why) {
            unit_.end_with(own_task(), *dropped.why);
        }
        if (connection_.current) {
            unit_.remove(connection_.current);
        }
    }
    unit_.linking = false;
    unit_.announce();
    think(&bus_timing::to_bus_free);
    link_.release();
}

// An error before the CDB still needs a task, for its status and sense.
task& bus_processor::own_task() {
    if (!connection_.current) {
        connection_.current = std::make_shared<task>();
        connection_.current->initiator = connection_.initiator;
        connection_.current->lun = connection_.lun.value_or(0);
        connection_.current->tag_kind = connection_.tag_kind;
        connection_.current->tag = connection_.tag;
    }
    return *connection_.current;
}

// §12.5.1, §13.1.4 and §13.2.2
void bus_processor::take_command() {
    connection_.selected_at = now();
    connection_.initiator = link_.port().initiator().value_or(unnamed_initiator);
    connection_.talks = link_.port().attention();
    if (connection_.talks) {
        think(&bus_timing::select_to_message);
        take_messages(context::selection);
        make_offers();
    }
    take_and_admit(own_task());
}

void bus_processor::take_and_admit(task& arrival) {
    const auto restored = [this] {
        if (!std::exchange(connection_.error_reported, false)) {
            return false;
        }
        restore_pointers();
        if (connection_.error_reported) {
            fail(cause::initiator_error);
        }
        return true;
    };
    restored();
    think(connection_.talks ? &bus_timing::message_to_command : &bus_timing::select_to_command);
    bool sound = take_cdb(arrival.cdb);
    if (restored()) {
        think(&bus_timing::message_to_command);
        sound = take_cdb(arrival.cdb);
    }
    if (!sound || connection_.error_reported) {
        fail(sound ? cause::initiator_error : cause::parity_error);
    }
    arrival.may_disconnect = connection_.may_disconnect;
    arrival.selected_at = connection_.selected_at;
    unit_.faults.note_command();
    unit_.admit(connection_.current);
}

bool bus_processor::take_cdb(bytes& cdb) {
    constexpr std::size_t first_part = 6;
    cdb.assign(first_part, 0);
    bool sound = transfer(phase::command, cdb.data(), first_part, command_pace_);
    // An opcode with bad parity says nothing of the length.
    cdb.resize(sound ? cdb_length(cdb[0], unit_.data.scsi2) : first_part);
    if (cdb.size() > first_part) {
        think(&bus_timing::seventh_command_byte);
        sound =
            transfer(phase::command, &cdb[first_part], cdb.size() - first_part, command_pace_) &&
            sound;
    }
    if (sound) {
        own_task().lun = connection_.lun.value_or(cdb[1] >> 5);
    }
    heed_attention(context::other);
    return sound;
}

void bus_processor::identify() {
    think(&bus_timing::reselect_to_identify);
    if (const task& which = *connection_.current; which.is_scattered && which.status) {
        link_.pause(unit_.data.overheads->scattered_write->reselection);
    } else {
        spend(&measured_overheads::reselection);
    }
    if (attention()) {
        take_messages(context::other);
        think(&bus_timing::to_message);
    }
    connection_.lun = connection_.current->lun;
    if (!send_message({static_cast<std::uint8_t>(code::identify | *connection_.lun)})) {
        throw connection_dropped{cause::message_error};
    }
    if (connection_.tag_kind != 0 && !send_message({code::simple_tag, connection_.tag})) {
        throw connection_dropped{cause::message_error};
    }
}

bool bus_processor::should_disconnect(const task& which) const {
    if (which.ends_early && unit_.channel.has_all_data() && !unit_.channel.came_late()) {
        return false;
    }
    return connection_.may_disconnect &&
           (which.disconnects_first || unit_.waits_its_turn(which) || which.lengthy ||
            (which.uses_channel && unit_.channel.is_delayed()));
}

void bus_processor::carry_on() {
    for (bool left = false; !left;) {
        // A linked command gives way to the next.
        const task_handle held = connection_.current;
        task& which = *held;
        if (std::exchange(connection_.error_reported, false)) {
            recover(which, false);
            continue;
        }
        link_.await(never,
                    [&] { return which.status || has_data(which) || should_disconnect(which); });
        if (which.status) {
            left = complete(which);
        } else if (has_data(which) && !(which.disconnects_first && connection_.may_disconnect)) {
            move_data(which);
        } else {
            left = disconnect(which);
        }
    }
}

bool bus_processor::move_once(task& which, std::size_t count, const target_pace& pace) {
    which.on_the_bus = true;
    const duration began = now();
    const bool sound =
        transfer(which.direction,
                 which.uses_channel ? unit_.channel.next_block() : &which.parameters[which.moved],
                 count, pace);
    if (const auto& times = unit_.data.overheads) {
        const duration each =
            which.direction == phase::data_in ? times->read_sector : times->write_sector;
        link_.pause(began + each * static_cast<std::int64_t>(count) / 512 - now());
    }
    return sound;
}

void bus_processor::move_data(task& which) {
    if (connection_.last != which.direction) {
        think(&bus_timing::to_data);
        spend(&measured_overheads::data_preparation);
        if (!has_data(which)) {
            return;
        }
    }
    target_pace pace = which.uses_channel ? media_pace_ : parameter_pace_;
    if (const auto& terms = unit_.hosts.agreement(which.initiator); terms.offset > 0) {
        const scsi::detail::sync_pulse req(terms.period());
        pace = {req.setup, req.width, req.period, terms.offset, true};
    }
    pace.width = unit_.hosts.of(which.initiator).wide ? 2 : 1;
    const bool block = which.uses_channel;
    const std::size_t count =
        block ? unit_.disk.layout().block_bytes()
              : std::min<std::size_t>(which.parameters.size() - which.moved, largest_block);
    const bool whole_words = (count & (pace.width - 1)) == 0;
    bool sound = true;
    if (block && whole_words && !unit_.data.overheads && !link_.has_faults()) {
        connection_.last = which.direction;
        const block_stream::stop why = stream_.run(which, pace, connection_.talks);
        if (why == block_stream::stop::between_blocks) {
            return;
        }
        sound = why != block_stream::stop::bad_parity;
    } else {
        sound = move_once(which, count, pace);
    }
    if (!sound) {
        unit_.end_with(which, cause::parity_error);
    }
    if (!whole_words && which.direction == phase::data_in) {
        think(&bus_timing::to_message);
        send_message({code::ignore_wide_residue, 1});
    } else {
        heed_attention(context::other);
    }
    if (std::exchange(connection_.error_reported, false) && sound) {
        recover(which, true);
    } else if (sound) {
        which.moved += count;
        if (block) {
            unit_.channel.advance();
        }
    }
    which.on_the_bus = false;
    unit_.announce();
}

// After INITIATOR DETECTED ERROR, §12.5.2. It repeats once what it still has in its buffer.
void bus_processor::recover(task& which, bool data_in_doubt) {
    if (which.status) {
        if (std::exchange(connection_.status_repeated, true)) {
            fail(cause::initiator_error);
        }
    } else if (data_in_doubt || which.moved != which.saved) {
        const auto blocks = (which.moved - which.saved) / unit_.disk.layout().block_bytes();
        if (which.direction == phase::data_out || std::exchange(which.retried, true) ||
            (which.uses_channel && !unit_.channel.rewind(static_cast<std::uint32_t>(blocks)))) {
            fail(cause::initiator_error);
        }
        which.moved = which.saved;
    }
    restore_pointers();
}

void bus_processor::restore_pointers() {
    think(&bus_timing::to_message);
    if (!send_message({code::restore_pointers})) {
        fail(cause::message_refused);
    }
}

// §12.5.2 and §13.3.2. Returns whether it is to free the bus.
bool bus_processor::disconnect(task& which) {
    think(&bus_timing::to_message);
    if (attention_now()) {
        // An error reported now must come before the pointer is saved past it.
        take_messages(context::other);
        return false;
    }
    which.disconnects_first = false;
    if (which.use == task::access::read || which.moved > 0) {
        spend(which.use == task::access::write ? &measured_overheads::write_disconnection
                                               : &measured_overheads::read_disconnection);
    }
    bool allowed = true;
    if (which.moved != which.saved) {
        const bool saved = send_message({code::save_data_pointer});
        allowed = saved || which.direction == phase::data_out;
        // After a rejection, nobody knows where the initiator's saved pointer is.
        which.retried = !saved;
        which.saved = which.moved;
        if (allowed && !connection_.error_reported) {
            think(&bus_timing::to_message);
        }
    }
    if (connection_.error_reported) {
        return false;
    }
    connection_.refused_run = false;
    if (allowed && send_message({code::disconnect})) {
        // To free the bus straight after refusing a run would say that the command was cleared.
        return !connection_.error_reported && !connection_.refused_run;
    }
    connection_.may_disconnect = false;
    if (unit_.waits_its_turn(which) && !which.parked) {
        // The command before it needs the bus.
        which.status = status::busy;
    }
    return false;
}

bool bus_processor::complete(task& which) {
    think(&bus_timing::to_status);
    spend(which.use == task::access::write ? &measured_overheads::write_completion
                                           : &measured_overheads::read_completion);
    if (attention_now()) {
        // An error reported now is the data's, and it is too late to repeat that.
        take_messages(context::other);
        if (connection_.error_reported && which.moved != which.saved) {
            fail(cause::initiator_error);
        }
        return false;
    }
    const bool links = unit_.data.scsi2 && which.status == status::good && which.is_linked();
    std::uint8_t byte = links ? status::intermediate : *which.status;
    // Conner 501-072 chapter 3, Downloadable Microcode
    const bool loads =
        unit_.must_load_queuing_code(which) && !unit_.next_to_run() && !unit_.channel.owes_blocks();
    connection_.last = phase::status;
    link_.transfer(phase::status, &byte, 1, command_pace_,
                   loads ? now() + unit_.data.queuing_load : 0ns);
    if (loads) {
        unit_.note_queuing_code();
    }
    heed_attention(context::other);
    if (connection_.error_reported) {
        return false;
    }
    think(&bus_timing::status_to_message);
    std::uint8_t message = code::command_complete;
    if (links) {
        message =
            (which.cdb.back() & 2) != 0 ? code::linked_complete_with_flag : code::linked_complete;
    }
    const bool accepted = send_message({message});
    if (connection_.error_reported) {
        return false;
    }
    unit_.linking = links;
    unit_.remove(connection_.current);
    unit_.note_completion(which);
    if (links && !accepted) {
        throw connection_dropped{cause::message_error};
    }
    if (links) {
        follow_link(which);
    }
    return !links;
}

void bus_processor::follow_link(const task& before) {
    connection_.lun = before.lun;
    connection_.status_repeated = false;
    connection_.current = nullptr;
    connection_.selected_at = now();
    own_task().continues_link = true;
    take_and_admit(own_task());
}

}  // namespace platter::scsi_disk::detail
