#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/commands/executor.h>

namespace platter::scsi_disk::detail {

const executor::command* executor::find_command(std::uint8_t opcode) {
    static const std::vector<command> commands{
        {0x00, needs::format, &executor::test_unit_ready},
        {0x01, needs::motor, &executor::rezero_unit},
        {0x03, needs::nothing, &executor::request_sense},
        {0x04, needs::motor, &executor::format_unit},
        {0x07, needs::format, &executor::reassign_blocks},
        {0x08, needs::format, &executor::read},
        {0x0a, needs::format, &executor::write},
        {0x0b, needs::format, &executor::seek},
        {0x12, needs::nothing, &executor::inquiry},
        {0x15, needs::access, &executor::mode_select},
        {0x16, needs::no_attention, &executor::reserve},
        {0x17, needs::no_attention, &executor::release},
        {0x1a, needs::access, &executor::mode_sense},
        {0x1b, needs::access, &executor::start_stop_unit},
        {0x1c, needs::access, &executor::receive_diagnostic_results},
        {0x1d, needs::motor, &executor::send_diagnostic},
        {0x25, needs::format, &executor::read_capacity},
        {0x28, needs::format, &executor::read},
        {0x2a, needs::format, &executor::write},
        {0x2b, needs::format, &executor::seek},
        {0x2e, needs::format, &executor::write_and_verify},
        {0x2f, needs::format, &executor::verify},
        {0x37, needs::motor, &executor::read_defect_data},
        {0x3b, needs::access, &executor::write_buffer},
        {0x3c, needs::access, &executor::read_buffer},
        {0x3e, needs::format, &executor::read_long},
        {0x3f, needs::format, &executor::write_long},
    };
    const auto found =
        std::find_if(commands.begin(), commands.end(),
                     [opcode](const command& each) { return each.opcode == opcode; });
    return found != commands.end() ? &*found : nullptr;
}

executor::executor(const sc_core::sc_module_name& /*name*/, unit& parts, const conditions& run)
    : unit_(parts), decode_(parts.data.timing.decode, run, name(), "decode") {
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
                           [this] { return unit_.next_to_run() != nullptr; });
        task_ = unit_.next_to_run();
        unit_.begin(*task_);
        ++commands_;
        running.set(scsi::detail::command_name(task_->cdb[0]));
        const auto before = std::exchange(unit_.last_write, std::nullopt);
        follows_write_ =
            before && before->initiator == task_->initiator && before->end == task_->blocks.lba;
        try {
            work_until(unit_.data.scsi2 ? task_->parsed_at : now() + decode_.next());
            finish_earlier_writes();
            const std::uint8_t outcome = perform();
            if (!task_->parked) {
                task_->status = outcome;
            }
        } catch (const command_failed& failure) {
            task_->status = status::check_condition;
            unit_.end_with(*task_, failure.why);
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
             (!cached || (unit_.cached_writer == task_->initiator && task_->cdb[0] != 0x2e &&
                          !task_->is_linked() && !unit_.has_had_tag()));
    if (!joins_ && unit_.channel.owes_blocks()) {
        task_->lengthy = true;
        unit_.announce();
        await(never, [this] { return !unit_.channel.owes_blocks(); });
        task_->lengthy = false;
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
        fail(ready == never ? cause::motor_stopped : cause::becoming_ready);
    }
    if (task_->cdb[0] != 0x00) {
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
            fail(cause::invalid_lun);
        }
        if (unit_.modes.vendor().no_unit_attention) {
            unit_.hosts.drop_attention(task_->initiator);
        }
        if (const auto attention = unit_.hosts.begin_command(
                task_->initiator, task_->is_tagged() && unit_.keeps_sense(task_->initiator))) {
            fail(*attention);
        }
    }
    const auto& claim = unit_.hosts.reservation;
    if (condition >= needs::access && claim && claim->holder != task_->initiator) {
        return status::reservation_conflict;
    }
    if (found == nullptr) {
        fail(cause::invalid_opcode);
    }
    for (std::size_t i = 1; i < cdb.size(); ++i) {
        if ((cdb[i] & ~allowed->second[i]) != 0) {
            fail(cause::invalid_cdb_field);
        }
    }
    if (const bool flag_alone = (cdb.back() & 3) == 2; flag_alone) {
        fail(cause::invalid_cdb_field);
    }
    // The code for all but the first few commands is on the disk.
    const bool awaits_code = unit_.data.scsi2 && condition > needs::nothing && cdb[0] != 0x1b &&
                             (unit_.heads.ready_at() != never || !unit_.heads.has_been_ready());
    if (condition >= needs::motor || awaits_code) {
        require_ready();
    }
    if (condition >= needs::format && !unit_.disk.formatted()) {
        fail(cause::not_formatted);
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
    task_->lengthy = time > now() + unit_.data.patience;
    unit_.announce();
    work_until(time);
    task_->lengthy = false;
}

void executor::send(bytes data, std::size_t allocation) {
    data.resize(std::min(data.size(), allocation));
    task_->direction = scsi::phase::data_in;
    task_->parameters = std::move(data);
    unit_.announce();
    await(never, [this] { return task_->moved == task_->parameters.size(); });
}

bytes executor::receive(std::size_t count) {
    bytes& list = task_->parameters;
    task_->direction = scsi::phase::data_out;
    list.resize(list.size() + count);
    unit_.announce();
    await(never, [&] { return task_->moved == list.size(); });
    return {list.end() - static_cast<std::ptrdiff_t>(count), list.end()};
}

std::uint32_t executor::field(std::size_t first, std::size_t count) const {
    return big_endian(&task_->cdb[first], count);
}

}  // namespace platter::scsi_disk::detail
