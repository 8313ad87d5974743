#include <platter/scsi_disk/detail/commands/executor.h>

namespace platter::scsi_disk::detail {

const executor::command* executor::find_command(std::uint8_t opcode) {
    static const std::vector<command> commands{
        {opcode::test_unit_ready, needs::format, &executor::test_unit_ready},
        {opcode::rezero_unit, needs::motor, &executor::rezero_unit},
        {opcode::request_sense, needs::nothing, &executor::request_sense},
        {opcode::format_unit, needs::motor, &executor::format_unit},
        {opcode::reassign_blocks, needs::format, &executor::reassign_blocks},
        {opcode::read_6, needs::format, &executor::read},
        {opcode::write_6, needs::format, &executor::write},
        {opcode::seek_6, needs::format, &executor::seek},
        {opcode::inquiry, needs::nothing, &executor::inquiry},
        {opcode::mode_select_6, needs::access, &executor::mode_select},
        {opcode::reserve, needs::no_attention, &executor::reserve},
        {opcode::release, needs::no_attention, &executor::release},
        {opcode::mode_sense_6, needs::access, &executor::mode_sense},
        {opcode::start_stop_unit, needs::access, &executor::start_stop_unit},
        {opcode::receive_diagnostic_results, needs::access, &executor::receive_diagnostic_results},
        {opcode::send_diagnostic, needs::motor, &executor::send_diagnostic},
        {opcode::read_capacity, needs::format, &executor::read_capacity},
        {opcode::read_10, needs::format, &executor::read},
        {opcode::write_10, needs::format, &executor::write},
        {opcode::seek_10, needs::format, &executor::seek},
        {opcode::write_and_verify, needs::format, &executor::write_and_verify},
        {opcode::verify, needs::format, &executor::verify},
        {opcode::read_defect_data, needs::motor, &executor::read_defect_data},
        {opcode::write_buffer, needs::access, &executor::write_buffer},
        {opcode::read_buffer, needs::access, &executor::read_buffer},
        {opcode::read_long, needs::format, &executor::read_long},
        {opcode::write_long, needs::format, &executor::write_long},
    };
    const auto found =
        std::find_if(commands.begin(), commands.end(),
                     [opcode](const command& each) { return each.opcode == opcode; });
    return found != commands.end() ? &*found : nullptr;
}

executor::executor(const sc_core::sc_module_name& /*name*/, unit& parts, task_queue& queue,
                   const conditions& run)
    : unit_(parts), queue_(queue), decode_(parts.data.timing.decode, run, name(), "decode") {
    running.set("IDLE");
    SC_HAS_PROCESS(executor);
    SC_THREAD(run_commands);
    set_stack_size(thread_stack_bytes);
}

std::uint64_t executor::work_done() const {
    return commands_ + unit_.channel.sectors_passed() + std::min(now(), busy_until_) / 1ms;
}

void executor::run_commands() {
    for (;;) {
        unit_.events.await(coordinator::thread::executor, never,
                           [this] { return queue_.next_to_run() != nullptr; });
        task_ = queue_.next_to_run();
        queue_.begin(*task_);
        ++commands_;
        running.set(scsi::command_name(task_->cdb[0]));
        const auto before = std::exchange(unit_.last_write, std::nullopt);
        follows_write_ =
            before && before->initiator == task_->initiator && before->end == task_->blocks.lba;
        try {
            work_until(unit_.data.firmware.parses_ahead ? task_->parsed_at
                                                        : now() + decode_.next());
            finish_earlier_writes();
            const std::uint8_t outcome = perform();
            if (!task_->state.is_parked()) {
                task_->status = outcome;
            }
        } catch (const command_failed& failure) {
            task_->status = status::check_condition;
            queue_.end_with(*task_, failure.why);
        } catch (const task_cancelled&) {
            busy_until_ = now();
        }
        running.set("IDLE");
        unit_.announce();
    }
}

// Conner 501-072 chapter 3, Write Caching
void executor::finish_earlier_writes() {
    const bool cached = unit_.cached_writer.has_value();
    joins_ = task_->use == task::access::write && unit_.channel.can_join(task_->blocks.lba) &&
             (!cached || (unit_.cached_writer == task_->initiator &&
                          task_->cdb[0] != opcode::write_and_verify && !task_->is_linked() &&
                          !queue_.has_had_tag()));
    if (!joins_ && unit_.channel.owes_blocks()) {
        task_->state.set_offline(true);
        unit_.announce();
        await(never, [this] { return !unit_.channel.owes_blocks(); });
        task_->state.set_offline(false);
    }
    if (!joins_) {
        unit_.cached_writer.reset();
    }
}

// With DINR, a command waits for the spindle: Conner 501-072 Table 7-12.
void executor::require_ready() {
    const duration ready = unit_.heads.ready_at();
    if (ready <= now()) {
        return;
    }
    if (ready == never || !unit_.modes.vendor().waits_for_spin_up) {
        fail(ready == never ? sense::motor_stopped : sense::becoming_ready);
    }
    if (task_->cdb[0] != opcode::test_unit_ready) {
        work_offline_until(ready);
    }
}

// CDC 77738386 §13.1 and §13.2
std::uint8_t executor::perform() {
    const bytes& cdb = task_->cdb;
    const auto allowed = unit_.data.commands.find(cdb[0]);
    const command* const found =
        allowed != unit_.data.commands.end() ? find_command(cdb[0]) : nullptr;
    const needs condition = found != nullptr ? found->condition : needs::access;
    if (condition >= needs::no_attention) {
        if (task_->lun != 0) {
            fail(sense::invalid_lun);
        }
        if (unit_.modes.vendor().no_unit_attention) {
            unit_.hosts.drop_attention(task_->initiator);
        }
        if (const auto attention = unit_.hosts.begin_command(
                task_->initiator, task_->is_tagged() && queue_.keeps_sense(task_->initiator))) {
            fail(*attention);
        }
    }
    const auto& claim = unit_.reservation;
    if (condition >= needs::access && claim && claim->holder != task_->initiator) {
        return status::reservation_conflict;
    }
    if (found == nullptr) {
        fail(sense::invalid_opcode);
    }
    for (std::size_t i = 1; i < cdb.size(); ++i) {
        if ((cdb[i] & ~allowed->second[i]) != 0) {
            fail(sense::invalid_cdb_field);
        }
    }
    if (const bool flag_alone = (cdb.back() & 3) == 2; flag_alone) {
        fail(sense::invalid_cdb_field);
    }
    // The code for all but the first few commands is on the disk.
    const bool awaits_code = unit_.data.firmware.code_on_disk && condition > needs::nothing &&
                             cdb[0] != opcode::start_stop_unit &&
                             (unit_.heads.ready_at() != never || !unit_.heads.has_been_ready());
    if (condition >= needs::motor || awaits_code) {
        require_ready();
    }
    if (condition >= needs::format && !unit_.disk.formatted()) {
        fail(sense::not_formatted);
    }
    outcome_ = status::good;
    (this->*found->perform)();
    return outcome_;
}

void executor::work_until(duration time) {
    busy_until_ = time;
    await(time, [] { return false; });
}

void executor::work_offline_until(duration time) {
    task_->state.set_offline(time > now() + unit_.data.patience);
    unit_.announce();
    work_until(time);
    task_->state.set_offline(false);
}

void executor::send(bytes data, std::size_t allocation) {
    data.resize(std::min(data.size(), allocation));
    task_->direction = scsi::phase::data_in;
    task_->buffer = std::move(data);
    unit_.announce();
    await(never, [this] { return task_->pointers.current() == task_->buffer.size(); });
}

bytes executor::receive(std::size_t count) {
    bytes& list = task_->buffer;
    task_->direction = scsi::phase::data_out;
    list.resize(list.size() + count);
    unit_.announce();
    await(never, [&] { return task_->pointers.current() == list.size(); });
    return {list.end() - static_cast<std::ptrdiff_t>(count), list.end()};
}

}  // namespace platter::scsi_disk::detail
